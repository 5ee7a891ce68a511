import fc from 'fast-check';
import { expect, test } from 'vitest';
import { histogram } from './histogram';

const WIDE = { lower: -1e5, upper: 1e5 };

test('every reading is counted in the bin that holds it, and the bins stay few', () => {
  const readings = fc.array(
    fc.integer({ min: -1e7, max: 1e7 }).map((hundredths) => hundredths / 100),
    { minLength: 1, maxLength: 300 },
  );
  fc.assert(
    fc.property(readings, (values) => {
      const { bins } = histogram(values, WIDE);
      expect(bins.length).toBeLessThanOrEqual(42);
      expect(bins.reduce((sum, { count }) => sum + count, 0)).toBe(values.length);
      for (const { from, to, count } of bins) {
        expect(values.filter((value) => value >= from && value < to)).toHaveLength(count);
      }
    }),
    { seed: 1 },
  );
});

test.each([0.1, 0.5, 2])('evenly spread readings in steps of %f draw no comb', (step) => {
  const values = Array.from({ length: 600 }, (_, index) => ((index % 60) - 30) * step);
  expect(new Set(histogram(values, WIDE).bins.map(({ count }) => count)).size).toBe(1);
});

test('no readings give no bins, and equal ones give one', () => {
  expect(histogram([], WIDE).bins).toEqual([]);
  expect(histogram([0, 0], WIDE).bins).toEqual([{ from: -0.05, to: 0.05, count: 2, outside: 0 }]);
});

test('a far reading leaves the bins alone, and a bin across a limit knows its rejects', () => {
  const values = [-3.1, -1, 0, 0.4, 1, 2.2, 3.8, 3.9];
  const plain = histogram(values, { lower: -3.85, upper: 3.85 });
  expect(histogram([...values, 80], { lower: -3.85, upper: 3.85 })).toEqual({ ...plain, far: 1 });
  expect(plain.bins.at(-1)).toMatchObject({ count: 2, outside: 1 });
});
