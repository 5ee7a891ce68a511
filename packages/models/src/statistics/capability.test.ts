import type { Interval } from '@grindtwin/contracts';
import { describe, expect, test } from 'vitest';
import { capability } from './capability';
import { normalQuantile } from './distributions';

/** Draws by a distribution's quantile function, from Park and Miller's generator. */
function sampler(quantile: (probability: number) => number) {
  let state = 20_250_303;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return (n: number) => Array.from({ length: n }, () => quantile(next()));
}

const shareCovering = (intervals: Interval[], truth: number) =>
  intervals.filter(({ low, high }) => low < truth && truth < high).length / intervals.length;

// Mean 2, sum of squares 20, and moving ranges that add up to 7.
const WORKED = [0, 0, 1, 1, 2, 2, 4, 3, 4, 3];

test('the four indices are those worked on paper', () => {
  const result = capability(WORKED, { lower: -4, upper: 6 }, 'normal')!;
  const [within, overall] = [7 / 9 / 1.128, Math.sqrt(20 / 9)];
  expect(result).toMatchObject({ n: 10, mean: 2, min: 0, max: 4, outside: 0, method: 'normal' });
  expect(result.cp?.value).toBeCloseTo(10 / (6 * within), 9);
  expect(result.cpk?.value).toBeCloseTo(4 / (3 * within), 9);
  expect(result.pp?.value).toBeCloseTo(10 / (6 * overall), 9);
  expect(result.ppk?.value).toBeCloseTo(4 / (3 * overall), 9);
  // Chi-square with 9 degrees of freedom has its 2.5 % point at 2.700.
  expect(result.pp!.low / result.pp!.value).toBeCloseTo(Math.sqrt(2.7 / 9), 3);
});

test.each([{ upper: 3 }, { lower: 1 }])('one limit gives one-sided indices only: %j', (limit) => {
  const result = capability(WORKED, limit, 'normal')!;
  expect(result).toMatchObject({ cp: null, pp: null, outside: 2 });
  expect(result.ppk?.value).toBeCloseTo(1 / (3 * Math.sqrt(20 / 9)), 9);
});

test('readings that cannot give an index say why', () => {
  const limits = { lower: -4, upper: 4 };
  expect(capability([], limits, 'normal')).toBeNull();
  expect(capability([1], limits, 'normal')).toMatchObject({ method: 'too_few', ppk: null });
  for (const shape of ['normal', 'skewed'] as const) {
    expect(capability(Array(30).fill(0.1), limits, shape)).toMatchObject({ method: 'no_spread' });
  }
});

test('a large mean costs no precision', () => {
  const shifted = WORKED.map((value) => value + 1e12);
  expect(capability(shifted, { upper: 2e12 }, 'normal')?.sigma_overall).toBe(Math.sqrt(20 / 9));
});

test('each 95 % interval holds the true index of a normal process about 95 times in 100', () => {
  const draw = sampler((probability) => 0.5 + normalQuantile(probability));
  const results = Array.from({ length: 2000 }, () =>
    capability(draw(30), { lower: -4.5, upper: 4.5 }, 'normal')!,
  );
  const truths = { cp: 1.5, pp: 1.5, cpk: 4 / 3, ppk: 4 / 3 };
  for (const name of ['cp', 'pp', 'cpk', 'ppk'] as const) {
    const intervals = results.map((result) => result[name]!);
    expect(Math.abs(shareCovering(intervals, truths[name]) - 0.95)).toBeLessThan(0.02);
  }
});

describe.each([
  { shape: 'Rayleigh', quantile: (p: number) => Math.sqrt(-2 * Math.log1p(-p)) },
  { shape: 'half-normal', quantile: (p: number) => normalQuantile((1 + p) / 2) },
  { shape: 'log-normal', quantile: (p: number) => Math.exp(0.3 * normalQuantile(p)) },
])('a $shape form error whose true index is 1', ({ quantile }) => {
  const tolerance = { lower: 0, upper: quantile(0.99865) };
  const draw = sampler(quantile);

  test('gets its upper index alone, nearer the truth than the normal formula is', () => {
    const values = draw(2000);
    const result = capability(values, tolerance, 'skewed')!;
    const asNormal = capability(values, { upper: tolerance.upper }, 'normal')!;
    expect(result).toMatchObject({ method: 'fitted_percentiles', cp: null, cpk: null, pp: null });
    expect(Math.abs(result.ppk!.value - 1)).toBeLessThan(asNormal.ppk!.value - 1);
  });

  test('is inside the interval from 100 parts at least 9 times in 10', () => {
    const intervals = Array.from(
      { length: 500 },
      () => capability(draw(100), tolerance, 'skewed')!.ppk!,
    );
    expect(shareCovering(intervals, 1)).toBeGreaterThan(0.9);
  });

  test('needs no fitted curve with many parts', () => {
    const { method, ppk } = capability(draw(100_000), tolerance, 'skewed')!;
    expect(method).toBe('counted_percentiles');
    expect(Math.abs(ppk!.value - 1)).toBeLessThan(0.04);
    expect(ppk!.high - ppk!.low).toBeLessThan(0.08);
  });
});
