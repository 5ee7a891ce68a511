/** What is gauged on a part and predicted for every part, in the order that screens show them. */
export const CHARACTERISTICS = [
  'height_dev_um',
  'parallelism_um',
  'flatness_um',
  'runout_um',
  'perpendicularity_um',
] as const;

export type Characteristic = (typeof CHARACTERISTICS)[number];
export type PerCharacteristic<T> = Partial<Record<Characteristic, T>>;

export const CHARACTERISTIC_LABELS: Record<Characteristic, string> = {
  height_dev_um: 'Height',
  parallelism_um: 'Parallelism',
  flatness_um: 'Flatness',
  runout_um: 'Runout',
  perpendicularity_um: 'Perpendicularity',
};

/** The characteristics that may be gauged per face. The part's value is the worse of the two. */
export const FACE_FIELDS = {
  flatness_um: { left: 'flatness_left_um', right: 'flatness_right_um' },
  runout_um: { left: 'runout_left_um', right: 'runout_right_um' },
  perpendicularity_um: { left: 'perpendicularity_left_um', right: 'perpendicularity_right_um' },
} as const;

export type FaceField = (typeof FACE_FIELDS)[keyof typeof FACE_FIELDS]['left' | 'right'];

/** A part's gauge readings in µm: its characteristics, and the per-face values where given. */
export type Measured = Partial<Record<Characteristic | FaceField, number>>;

export function isCharacteristic(name: string): name is Characteristic {
  return (CHARACTERISTICS as readonly string[]).includes(name);
}

/** A form error is never negative and has an upper limit only. Height is signed. */
export function isFormError(characteristic: Characteristic): boolean {
  return characteristic !== 'height_dev_um';
}
