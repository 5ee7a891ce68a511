import { LIMITS, type Face } from '@grindtwin/contracts';

/** Readings that describe no face. The message is fit to show to whoever sent them. */
export class FaceError extends Error {
  override name = 'FaceError';
}

/** A reading of a face: its place across the part, and its height along the part's axis. */
export interface FacePoint {
  x_mm: number;
  y_mm: number;
  z_um: number;
}

/**
 * The readings of a trace or a cloud as points. A trace is one turn in equal steps, anticlockwise
 * from `start_deg`, with 0° on the x axis.
 */
export function facePoints(face: Face): FacePoint[] {
  const count = 'z_um' in face ? face.z_um.length : face.points_mm.length;
  if (count < 3 || count > LIMITS.facePoints) {
    throw new FaceError(`a face needs 3 to ${LIMITS.facePoints} readings, not ${count}`);
  }
  const points =
    'z_um' in face
      ? face.z_um.map((z_um, index) => {
          const angle = 2 * Math.PI * ((face.start_deg ?? 0) / 360 + index / count);
          const radiusMm = face.radius_mm;
          return { x_mm: radiusMm * Math.cos(angle), y_mm: radiusMm * Math.sin(angle), z_um };
        })
      : face.points_mm.map(([x_mm, y_mm, zMm]) => ({ x_mm, y_mm, z_um: zMm * 1000 }));
  const unusable = points.findIndex(({ x_mm, y_mm, z_um }) => !Number.isFinite(x_mm + y_mm + z_um));
  if (unusable >= 0) throw new FaceError(`reading ${unusable + 1} is not a finite number`);
  return points;
}

/** The largest value less the smallest. */
export function rangeOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  let lowest = Infinity;
  let highest = -Infinity;
  for (const item of items) {
    const value = valueOf(item);
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  return highest - lowest;
}
