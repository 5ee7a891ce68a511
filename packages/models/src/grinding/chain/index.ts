/**
 * The study's definition of the machine: a chain of 4 x 4 homogeneous transforms from the part to
 * the wheel, exact for any tilt. Lengths are in mm and angles in radians. It has an entry point of
 * its own, so that only its users load mathjs.
 */
import type { Geometry } from '@grindtwin/contracts';
import { create, multiplyDependencies } from 'mathjs';
import type { Tilts } from '../wheel-surface';

const math = create({ ...multiplyDependencies });

export type Transform = number[][];
export type Point = [x: number, y: number, z: number];

const AXES = { x: 0, y: 1, z: 2 } as const;
type Axis = keyof typeof AXES;

/** The identity, but for the entries that `entry` gives. */
function transform(entry: (row: number, column: number) => number | undefined): Transform {
  const indices = [0, 1, 2, 3];
  return indices.map((row) =>
    indices.map((column) => entry(row, column) ?? Number(row === column)),
  );
}

export function translation(axis: Axis, distanceMm: number): Transform {
  return transform((row, column) => (row === AXES[axis] && column === 3 ? distanceMm : undefined));
}

/** Right-handed: about z, it turns x towards y. */
export function rotation(axis: Axis, angle: number): Transform {
  const turned = [(AXES[axis] + 1) % 3, (AXES[axis] + 2) % 3];
  return transform((row, column) => {
    if (!turned.includes(row) || !turned.includes(column)) return undefined;
    if (row === column) return Math.cos(angle);
    return row === turned[0] ? -Math.sin(angle) : Math.sin(angle);
  });
}

/** The product of transforms, of which the last acts first. */
export function compose(first: Transform, ...rest: Transform[]): Transform {
  return rest.reduce((product, next) => math.multiply(product, next), first);
}

export function transformPoint(chain: Transform, point: Point): Point {
  const column = [...point, 1].map((value) => [value]);
  const [x = NaN, y = NaN, z = NaN] = math.multiply(chain, column).flat();
  return [x, y, z];
}

/** The three blocks from which the study builds the chain of any machine. */
export const BLOCKS = {
  cylindrical: (zMm: number, aboutZ: number, yMm: number): Transform =>
    compose(translation('z', zMm), rotation('z', aboutZ), translation('y', yMm)),
  rectangular: (zMm: number, yMm: number, xMm: number): Transform =>
    compose(translation('z', zMm), translation('y', yMm), translation('x', xMm)),
  spherical: (aboutX: number, aboutY: number, xMm: number): Transform =>
    compose(rotation('x', aboutX), rotation('y', aboutY), translation('x', xMm)),
};

/** From the part to the wheel. Against the fast form, y is mirrored and z falls as reach grows. */
export function partToWheel(
  geometry: Geometry,
  tilts: Tilts,
  drumAngle: number,
  spinAngle = 0,
): Transform {
  const wheelDiameterMm = 2 * geometry.wheel_outer_radius_mm;
  return compose(
    translation('x', -geometry.pivot_x_mm),
    rotation('y', tilts.nu_mm / wheelDiameterMm),
    rotation('x', -tilts.gamma_mm / wheelDiameterMm),
    BLOCKS.rectangular(geometry.pivot_z_mm, geometry.drum_to_wheel_mm, geometry.pivot_x_mm),
    rotation('z', -drumAngle),
    translation('x', geometry.part_circle_radius_mm),
    rotation('z', spinAngle),
  );
}
