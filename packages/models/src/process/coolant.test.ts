import { expect, test } from 'vitest';
import { Bench, START_TS } from './bench.fixture';

const coolant = (coolant_temp_c: number) => ({ coolant_temp_c });
const approach = (minute: number, tau: number) => -Math.expm1(-Math.max(0, minute) / tau);

/** An on-off chiller: a slow rise and a quick fall, about a mean of zero. */
function chiller(minute: number, period: number, swingC: number) {
  const phase = (minute / period) % 1;
  return swingC * (Math.min(phase / 0.75, (1 - phase) / 0.25) - 0.5);
}

test.each([
  ['a sudden fall', -3, 0.1, 0],
  ['a slow rise', 3, 20, 0],
  ['a small rise', 1.5, 5, 0],
  ['a rise under a cycling chiller', 4, 5, 2],
])('%s is inferred once, with its start and size', (_, stepC, tau, swingC) => {
  const bench = new Bench();
  bench.run(400, (m) => coolant(21 + chiller(m, 12, swingC) + stepC * approach(m - 150, tau)));
  expect(bench.inferred).toHaveLength(1);
  const [{ ts, changeC, fields }] = bench.inferred as [(typeof bench.inferred)[0]];
  expect(Math.abs((ts - START_TS) / 60_000 - 150)).toBeLessThan(swingC ? 9 : 3);
  expect(Math.abs(changeC - stepC)).toBeLessThan(0.4);
  expect(fields.event).toBe('coolant_change');
});

test.each<[string, (minute: number) => Record<string, number>]>([
  ['a quick chiller', (m) => coolant(21 + chiller(m, 8, 3))],
  ['a slow chiller', (m) => coolant(21 + chiller(m, 50, 3))],
  ['a steady drift', (m) => coolant(18 + m / 40)],
  ['a warm-up from the first reading', (m) => coolant(15 + 10 * approach(m, 60))],
  ['one wild reading', (m) => coolant(m === 200 ? 60 : 21)],
  [
    'a start after hours of standing',
    (m) => ({ ...coolant(15 + 8 * approach(m - 200, 30)), spindle_rpm: m < 200 ? 0 : 1480 }),
  ],
  [
    'the heat of grinding after hours of idling',
    (m) => ({ ...coolant(20 + 5 * approach(m - 200, 30)), spindle_power_kw: m < 200 ? 3 : 10 }),
  ],
])('%s is not a coolant change', (_, readingsAt) => {
  const bench = new Bench();
  bench.run(600, readingsAt);
  expect(bench.inferred).toEqual([]);
});

test('a change that is logged ten minutes late, or made during a silence, is not inferred', () => {
  const bench = new Bench();
  bench.run(110, (m) => coolant(m < 100 ? 21 : 25));
  bench.event({ event: 'coolant_change' });
  bench.run(200, () => coolant(25));
  bench.ts += 48 * 3_600_000;
  bench.run(200, (m) => coolant(15 + 6 * approach(m, 40)));
  expect(bench.inferred).toEqual([]);
});

test('the trend shows where the coolant is heading', () => {
  const bench = new Bench();
  bench.run(60, (m) => coolant(18 + 8 * approach(m, 70)));
  const view = bench.monitor.coolantView(bench.ts);
  expect(view.settles_at_c).toBeCloseTo(26, 1);
  // Lags of 70 and 120 minutes in a row are within 0.5 of 8 °C at 428 minutes.
  expect(Math.abs(view.settles_in_s! / 60 / (428 - 60) - 1)).toBeLessThan(0.15);
});

test('the heat balance foresees a limit, and the advice stays until the coolant is well inside', () => {
  const bench = new Bench({ coolant: { tank_l: 500, chiller_kw: 2, max_c: 25 } });
  const at = (c: number, kw: number) => ({
    ...coolant(c),
    ambient_temp_c: 20,
    spindle_power_kw: kw,
    feed_m_min: kw > 4 ? 0.78 : 0,
  });
  bench.run(2, () => at(21, 4));
  bench.run(40, (m) => at(21 + m / 10, 10));
  expect(bench.monitor.coolantView(bench.ts).settles_at_c).toBeCloseTo(
    20 + (0.85 * 6 - 2) / 0.3,
    6,
  );
  expect(bench.advice().coolant?.action).toBe('Cool the coolant to 20 °C.');
  bench.run(120, () => at(24.8, 10));
  expect(bench.advice().coolant).not.toBeNull();
  bench.run(120, () => at(24.2, 10));
  expect(bench.advice().coolant).toBeNull();
});
