import { expect, test } from 'vitest';
import { countAlarms, summary } from './alarm-count';
import { FOLLOWED, LATE } from './shops';
import { watchGrinder, type Shop } from './watched-grinder';

/** The on delay. */
const LOOK_MS = 30_000;
const run = (shop: Shop) => summary([countAlarms(watchGrinder(shop, 7, LOOK_MS))], shop.hours);

test('a first shift in which advice is followed has one alarm at most', () => {
  expect(run({ ...FOLLOWED, hours: 8 }).perShift).toBeLessThanOrEqual(1);
});

test('with a late operator, a step and a knock, every real excursion has its alarm', () => {
  const { real } = run({ ...LATE, hours: 3, upsetEveryH: 1.5 });
  expect(real.count).toBeGreaterThanOrEqual(2);
  expect(real.missed).toBe(0);
  // Two gaugings at 1 part in 20, and two minutes.
  expect(real.longestDelayS).toBeLessThanOrEqual(440);
});
