/** The errors of shape that all follow from the angle of the wheel heads. */
export const FACE_ERRORS = [
  'parallelism_um',
  'flatness_um',
  'runout_um',
  'perpendicularity_um',
] as const;

/** What is gauged on a part and predicted for every part, in the order that screens show them. */
export const CHARACTERISTICS = ['height_dev_um', ...FACE_ERRORS, 'roughness_um'] as const;

/** The two wheel heads, and the faces that they grind. */
export const SIDES = ['left', 'right'] as const;

export type Side = (typeof SIDES)[number];
export type FaceErrorName = (typeof FACE_ERRORS)[number];
export type Characteristic = (typeof CHARACTERISTICS)[number];
export type PerCharacteristic<T> = Partial<Record<Characteristic, T>>;

export const CHARACTERISTIC_LABELS: Record<Characteristic, string> = {
  height_dev_um: 'Height',
  parallelism_um: 'Parallelism',
  flatness_um: 'Flatness',
  runout_um: 'Runout',
  perpendicularity_um: 'Perpendicularity',
  roughness_um: 'Roughness',
};

/** Digits after the point, in µm, that a gauge for each can be trusted to. */
export const CHARACTERISTIC_DECIMALS: Record<Characteristic, number> = {
  height_dev_um: 1,
  parallelism_um: 1,
  flatness_um: 1,
  runout_um: 1,
  perpendicularity_um: 1,
  roughness_um: 2,
};

/** A prediction or an error is written with one digit more than a reading. */
export function fineDecimals(characteristic: Characteristic): number {
  return CHARACTERISTIC_DECIMALS[characteristic] + 1;
}

/** What each is known by in stored predictions, 1 to 255. A released code is never changed or reused. */
export const CHARACTERISTIC_CODES: Record<Characteristic, number> = {
  height_dev_um: 1,
  parallelism_um: 2,
  flatness_um: 3,
  runout_um: 4,
  perpendicularity_um: 5,
  roughness_um: 6,
};

/** The characteristics that may be gauged per face. The part's value is the worse of the two. */
export const FACE_FIELDS = {
  flatness_um: { left: 'flatness_left_um', right: 'flatness_right_um' },
  runout_um: { left: 'runout_left_um', right: 'runout_right_um' },
  perpendicularity_um: { left: 'perpendicularity_left_um', right: 'perpendicularity_right_um' },
  roughness_um: { left: 'roughness_left_um', right: 'roughness_right_um' },
} as const;

export type FaceField = (typeof FACE_FIELDS)[keyof typeof FACE_FIELDS][Side];

/** A part's gauge readings in µm: its characteristics, and the per-face values where given. */
export type Measured = Partial<Record<Characteristic | FaceField, number>>;

export function isCharacteristic(name: string): name is Characteristic {
  return (CHARACTERISTICS as readonly string[]).includes(name);
}

export function isFaceError(name: string): name is FaceErrorName {
  return (FACE_ERRORS as readonly string[]).includes(name);
}

/** A face error or roughness: it is never negative and has an upper limit only. Height is signed. */
export function isFormError(characteristic: Characteristic): boolean {
  return characteristic !== 'height_dev_um';
}
