import { expect, test } from 'vitest';
import { deepestCutUm } from './envelope';

// Worked out from the study's chain of transforms, for a 20 mm part and a 20 mm band.
test.each([
  [1.57, 1.57, 0.33],
  [1.37, 1.37, 1.0],
  [1.77, 1.77, 0.35],
  [1.57, 1.37, 1.37],
  [1.57, 1.77, 0.61],
])('dressed at ratio %f and run at %f, a face spans %f µm', (dressed, run, expectedUm) => {
  const cutsUm = Array.from({ length: 21 }, (_, index) =>
    deepestCutUm(index - 10, 0.13 * run, 0.13 * dressed),
  );
  expect(Math.max(...cutsUm) - Math.min(...cutsUm)).toBeCloseTo(expectedUm, 1);
});
