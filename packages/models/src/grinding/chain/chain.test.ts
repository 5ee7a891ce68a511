import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exitAngle, partCentre } from '../drum-path';
import { faceHeightsUm } from '../face-forming';
import { geometry, referencePass } from '../reference-pass.fixture';
import { tiltHeightChangeUm, tiltReachUm, wheelProfile } from '../wheel-surface';
import { BLOCKS, partToWheel, transformPoint, type Point } from '.';

const ORIGIN: Point = [0, 0, 0];
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test("the chain's z is a constant less the fast form, and its y is mirrored", () => {
  const tilts = fc.record({ nu_mm: between(0, 0.3), gamma_mm: between(0, 0.45) });
  fc.assert(
    fc.property(tilts, between(0.969, 2.173), (tilt, angle) => {
      const [x, y, z] = transformPoint(partToWheel(geometry, tilt, angle), ORIGIN);
      const { x_mm, y_mm } = partCentre(geometry, angle);
      const pivotMm = 207 * Math.cos(tilt.nu_mm / 450) * Math.cos(tilt.gamma_mm / 450);
      const constantMm = pivotMm - (320 * tilt.nu_mm) / 450;
      expect(1000 * (constantMm - z)).toBeCloseTo(tiltReachUm(geometry, tilt, x_mm, y_mm), 2);
      expect(Math.hypot(x - x_mm, y + y_mm)).toBeLessThan(0.3);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a tilt moves the size as the chain says, on both faces', () => {
  const zAt = (nu_mm: number, gamma_mm: number) =>
    transformPoint(partToWheel(geometry, { nu_mm, gamma_mm }, exitAngle(geometry, 215)), ORIGIN)[2];
  expect(tiltHeightChangeUm(geometry, 20, { nu_mm: 0.01, gamma_mm: -0.02 })).toBeCloseTo(
    2000 * (zAt(0.14, 0.18) - zAt(0.13, 0.2)),
    1,
  );
});

test('the fast envelope matches points carried through the chain', () => {
  const pass = referencePass(1.57, 1.37);
  const profile = wheelProfile(pass);
  const chains = Array.from({ length: 1500 }, (_, step) => {
    const angle = 0.9 + step * 0.0002;
    const level = partToWheel(geometry, { nu_mm: 0, gamma_mm: 0 }, angle);
    return { level, tilted: partToWheel(geometry, pass.job, angle) };
  });
  const heightUm = (point: Point) =>
    Math.min(
      ...chains.map(({ level, tilted }) => {
        const radiusMm = Math.hypot(...transformPoint(level, point).slice(0, 2));
        const zUm = 1000 * transformPoint(tilted, point)[2];
        return radiusMm > 225 ? Infinity : zUm - profile(radiusMm);
      }),
    );
  const [outer = NaN, inner = NaN] = faceHeightsUm(pass, [
    { x_mm: 8, y_mm: 6 },
    { x_mm: -10, y_mm: 0 },
  ]);
  expect(inner - outer).toBeCloseTo(heightUm([-10, 0, 0]) - heightUm([8, -6, 0]), 1);
});

test('the blocks place a point as their coordinates say', () => {
  const near = (point: Point) => point.map((value): unknown => expect.closeTo(value, 9));
  const quarter = Math.PI / 2;
  expect(transformPoint(BLOCKS.rectangular(3, 2, 1), ORIGIN)).toEqual([1, 2, 3]);
  expect(transformPoint(BLOCKS.cylindrical(3, quarter, 2), ORIGIN)).toEqual(near([-2, 0, 3]));
  expect(transformPoint(BLOCKS.spherical(quarter, quarter, 2), ORIGIN)).toEqual(near([0, 2, 0]));
});
