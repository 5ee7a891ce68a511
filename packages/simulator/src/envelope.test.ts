import { expect, test } from 'vitest';
import { deepestCutUm, pathOf } from './envelope';
import { circleOf } from './metrology';

// Worked out from the study's chain of transforms, for a 20 mm part and a 20 mm band.
test.each([
  [1.57, 1.57, 0, 0.33],
  [1.37, 1.37, 0, 1.0],
  [1.77, 1.77, 0, 0.35],
  [1.57, 1.37, 0, 1.37],
  [1.57, 1.77, 0, 0.61],
  [1.57, 1.37, 1, 0.6],
])(
  'dressed at ratio %f, run at %f with %i turns: a face spans %f µm',
  (dressed, run, turns, expectedUm) => {
    const tiltsAt = (ratio: number) => ({ nuMm: 0.13, gammaMm: 0.13 * ratio });
    const cutsUm = [0, 4, 8, 12, 16, 20]
      .flatMap(circleOf)
      .map((point) => deepestCutUm(pathOf(point, turns), tiltsAt(run), tiltsAt(dressed)));
    expect(Math.max(...cutsUm) - Math.min(...cutsUm)).toBeCloseTo(expectedUm, 1);
  },
);
