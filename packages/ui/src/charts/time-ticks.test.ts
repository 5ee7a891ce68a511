import fc from 'fast-check';
import { expect, test } from 'vitest';
import { timeTicks } from './time-ticks';

function labels(from: string, to: string, most: number, zone: string) {
  return [...timeTicks({ from: Date.parse(from), to: Date.parse(to) }, most, zone).values()];
}

test('ticks fall on whole hours of a zone half an hour off, and midnight shows the date', () => {
  expect(labels('2024-01-02T16:00Z', '2024-01-02T20:00Z', 4, 'Asia/Kolkata')).toEqual([
    '22:00',
    '23:00',
    '3 Jan',
    '01:00',
  ]);
});

test('the hour that summer time repeats shows twice, and the one it skips not at all', () => {
  expect(labels('2024-10-26T23:00Z', '2024-10-27T02:00Z', 4, 'Europe/Berlin')).toEqual([
    '01:00',
    '02:00',
    '02:00',
    '03:00',
  ]);
  expect(labels('2024-03-31T00:00Z', '2024-03-31T02:00Z', 3, 'Europe/Berlin')).toEqual([
    '01:00',
    '03:00',
    '04:00',
  ]);
});

test('from ten seconds to decades, there are some ticks and never too many', () => {
  const windows = fc.record({
    from: fc.integer({ min: 1e12, max: 2e12 }),
    decades: fc.integer({ min: 40, max: 118 }),
  });
  fc.assert(
    fc.property(windows, ({ from, decades }) => {
      const { size } = timeTicks({ from, to: from + 10 ** (decades / 10) }, 12, 'America/Chicago');
      return size >= 2 && size <= 13;
    }),
    { seed: 1, numRuns: 60 },
  );
});
