import { expect, test } from 'vitest';
import { controlLimits } from './control-limits';
import { brokenRules } from './run-rules';

test('the limits of ten readings are those worked on paper', () => {
  const limits = controlLimits([49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1])!;
  expect(limits.centre).toBeCloseTo(50.81, 9);
  expect(limits.range_centre).toBeCloseTo(1.8778, 4);
  expect(limits.upper).toBeCloseTo(55.8041, 3);
  expect(limits.lower).toBeCloseTo(45.8159, 3);
  expect(limits.range_upper).toBeCloseTo(3.267 * 1.8778, 3);
});

test.each([[[]], [[1]], [[2, 2, 2]]])('a baseline of %j gives no limits', (baseline) => {
  expect(controlLimits(baseline)).toBeNull();
});

const repeat = (pattern: number[], length: number) =>
  Array.from({ length }, (_, index) => pattern[index % pattern.length]!);

const rulesIn = (sigmas: number[]) =>
  brokenRules(
    sigmas.map((z) => 10 + 2 * z),
    { centre: 10, sigma: 2 },
  );

test.each([
  [1, [0, 3.1]],
  [2, repeat([0.5], 9)],
  [3, [-0.9, -0.5, -0.1, 0.2, 0.5, 0.9]],
  [4, repeat([0.5, -0.5], 14)],
  [5, [2.5, 0, 2.5]],
  [6, [1.5, 1.5, 0, 1.5, 1.5]],
  [7, repeat([0.5, 0.4, -0.5], 15)],
  [8, repeat([1.5, -1.5], 8)],
])('rule %i marks the point that completes its pattern, either way up', (rule, pattern) => {
  for (const side of [1, -1]) {
    const marks = rulesIn(pattern.map((z) => side * z));
    expect(marks.at(-1)).toEqual([rule]);
    expect(marks.slice(0, -1).flat()).toEqual([]);
  }
});

test.each([
  ['a point on the limit', [3]],
  ['a run broken by a point on the centre', [...repeat([0.5], 8), 0, 0.5]],
  ['a rise with a tie in it', [-0.9, -0.5, -0.1, -0.1, 0.2, 0.5]],
  ['two far points on opposite sides', [2.5, 0, -2.5]],
])('%s breaks no rule', (_, pattern) => {
  expect(rulesIn(pattern).flat()).toEqual([]);
});
