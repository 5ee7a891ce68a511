import { expect, test } from 'vitest';
import { breakAtGaps, type LinePoint } from './line-points';

function breaksAfter(seconds: number[], bucketMs: number) {
  const points = seconds.map((s): LinePoint => ({ ts: s * 1000, value: 1, band: [0, 2] }));
  return breakAtGaps(points, bucketMs)
    .filter(({ value }) => value === null)
    .map(({ ts }) => Math.floor(ts / 1000));
}

const every = (step: number, count: number, start = 0) =>
  Array.from({ length: count }, (_, index) => start + index * step);

test('readings a minute apart are one line, however fine the buckets', () => {
  expect(breaksAfter(every(60, 30), 1000)).toEqual([]);
});

test('missing data breaks the line', () => {
  expect(breaksAfter([...every(60, 10), ...every(60, 10, 3600)], 1000)).toEqual([540]);
});

test('a change of sampling rate is no gap', () => {
  expect(breaksAfter([...every(60, 10), ...every(1, 500, 600)], 1000)).toEqual([]);
});

test('a lone reading between two gaps stands alone', () => {
  expect(breaksAfter([...every(10, 10), 2000, ...every(10, 10, 4000)], 1000)).toEqual([90, 2000]);
});

test('two readings are joined, since they have no cadence to depart from', () => {
  expect(breaksAfter([0, 900], 1000)).toEqual([]);
});
