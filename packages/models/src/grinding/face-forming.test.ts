import { expect, test } from 'vitest';
import { bestTiltRatio, exitAngle, pathLengthMm } from './drum-path';
import { formFace, peakToValleyUm } from './face-forming';
import { geometry, referencePass } from './reference-pass.fixture';

test('a part enters at 2.173 rad and leaves at 0.969, after 255 mm', () => {
  expect(exitAngle(geometry, 225)).toBeCloseTo(0.969, 3);
  expect(Math.PI - exitAngle(geometry, 225)).toBeCloseTo(2.173, 3);
  expect(pathLengthMm(geometry)).toBeCloseTo(255, 0);
});

test.each([
  [1.57, 1.57, 0, 0.33],
  [1.37, 1.37, 0, 1.0],
  [1.77, 1.77, 0, 0.35],
  [1.57, 1.37, 0, 1.37],
  [1.57, 1.77, 0, 0.61],
  [1.57, 1.37, 1, 0.6],
])('dressed at %f and run at %f with %i turns, the face spans %f µm', (dressed, run, turns, um) => {
  const face = formFace(referencePass(dressed, run, { spin_turns: turns }));
  expect(peakToValleyUm(face)).toBeCloseTo(um, 2);
});

test('fast spin turns a tilted face into a cone', () => {
  const face = formFace(referencePass(1.57, 1.37, { spin_turns: 20 }));
  for (const ring of face) expect(peakToValleyUm([ring])).toBeLessThan(0.05);
  expect(peakToValleyUm(face)).toBeGreaterThan(0.4);
});

test('the best tilt ratio is 1.585 at the rim, within 0.8 % of the published 1.573', () => {
  expect(bestTiltRatio(geometry, 0)).toBeCloseTo(1.585, 3);
  expect(Math.abs(bestTiltRatio(geometry, 0) / 1.573 - 1)).toBeLessThan(0.008);
});

test.each([
  [10, 1.621],
  [20, 1.663],
])('for a %i mm band it is %f, and a search agrees', (band_mm, ratio) => {
  expect(bestTiltRatio(geometry, band_mm)).toBeCloseTo(ratio, 3);
  const tried = Array.from({ length: 150 }, (_, step) => {
    const at = 1.57 + step / 1000;
    return { at, um: peakToValleyUm(formFace(referencePass(at, at, { band_mm }), 11, 4)) };
  });
  const flattest = tried.reduce((best, other) => (other.um < best.um ? other : best));
  expect(flattest.at).toBeCloseTo(ratio, 2);
});

test.each([
  [5, 8],
  [10, 5],
  [20, 2],
])("with a %i mm band the rigid face is far flatter than the study's %i µm", (band_mm, um) => {
  expect(peakToValleyUm(formFace(referencePass(1.57, 1.57, { band_mm })))).toBeLessThan(um / 5);
});

test('even wear leaves the shape alone, and wear towards the rim changes it', () => {
  const worn = (innerUm: number, rimUm: number) => {
    const wear = [
      { radius_mm: 205, wear_um: innerUm },
      { radius_mm: 225, wear_um: rimUm },
    ];
    return peakToValleyUm(formFace({ ...referencePass(1.57, 1.57), wear }));
  };
  expect(worn(5, 5)).toBeCloseTo(0.33, 2);
  expect(worn(0, 5)).toBeGreaterThan(0.5);
});

test('a ring is mapped from its bore to its rim', () => {
  const face = formFace(referencePass(1.57, 1.57, { diameter_mm: 90, bore_mm: 70 }));
  expect(face.map((ring) => ring.radius_mm)).toEqual([35, 37, 39, 41, 43, 45]);
  expect(peakToValleyUm(face)).toBeLessThan(20);
});

test('a job that does not fit the machine says why', () => {
  expect(() => formFace(referencePass(1.6, 1.6, { diameter_mm: 150 }))).toThrow('never meet');
  expect(() => formFace(referencePass(1.6, 1.6, { band_mm: 80 }))).toThrow('no roughing zone');
});
