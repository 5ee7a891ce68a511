import { expect, test } from 'vitest';
import { addState, condition, covarianceWith, meanOf, varianceOf } from './gaussian';

test('updates from a vague prior give the least-squares line and its variance', () => {
  const line = { mean: new Float64Array(2), cov: Float64Array.of(1e8, 0, 1e8) };
  const covariance = new Float64Array(2);
  for (const [x, y] of [
    [0, 1],
    [1, 3],
    [2, 2],
  ] as const) {
    const weights = Float64Array.of(1, x);
    const variance = covarianceWith(line, weights, covariance) + 1;
    condition(line, covariance, variance, y - meanOf(line, weights));
  }
  expect(line.mean[0]).toBeCloseTo(1.5, 5);
  expect(line.mean[1]).toBeCloseTo(0.5, 5);
  // 1/n + (x - mean x)² / Sxx
  expect(varianceOf(line, Float64Array.of(1, 3))).toBeCloseTo(1 / 3 + 4 / 2, 5);

  addState(line, 0, 1, 1);
  expect(line.mean[0]).toBeCloseTo(2, 5);
  expect([...line.cov]).toEqual(
    [1 / 3, 0, 1 / 2].map((value) => expect.closeTo(value, 5) as number),
  );
});
