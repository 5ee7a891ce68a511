import { expect, test } from 'vitest';
import { circleOfPoints, faceHeightsUm } from './face-forming';
import { referencePass } from './reference-pass.fixture';
import { setupCorrection } from './setup-correction';
import type { Pass } from './wheel-surface';

const BEST = 1.663;
const RIM = circleOfPoints(10, 12);

/** The rim that a pass leaves, against the one from a machine that is set right. */
function rimError(pass: Pass, quillErrorUm = 0) {
  const right = faceHeightsUm(referencePass(BEST, BEST), RIM);
  return faceHeightsUm(pass, RIM).map((z, index) => ({
    ...RIM[index]!,
    z_um: z - right[index]! + quillErrorUm,
  }));
}

test.each([-0.04, -0.02, 0.02, 0.04])(
  'it undoes a known error of %f mm, and of the quill',
  (mm) => {
    const pass = referencePass(BEST, BEST + mm / 0.13);
    const correction = setupCorrection(pass, rimError(pass, 3));
    expect(correction?.gammaChangeMm).toBeCloseTo(-mm, 3);
    expect(correction?.quillUm).toBeCloseTo(-3, 0);
  },
);

test.each([-0.04, -0.02, 0.02, 0.04])(
  'it finds an unstated error of %f mm to within half a tilt step',
  (mm) => {
    const measured = rimError(referencePass(BEST, BEST + mm / 0.13));
    const correction = setupCorrection(referencePass(BEST, BEST), measured);
    expect(Math.abs(correction!.gammaChangeMm + mm)).toBeLessThan(0.005);
  },
);

test('the rim of a spinning part gives no direction', () => {
  const pass = referencePass(BEST, 1.37, { spin_turns: 3 });
  expect(setupCorrection(pass, rimError(pass))).toBeNull();
});
