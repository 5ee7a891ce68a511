import { expect, test } from 'vitest';
import { Bench } from './bench.fixture';

/** The hotter face of the study's model at the preset: nu is 0.4 of a step below the centre. */
const SHARP_C = 535.8 + 0.4 * 12.1;

const cutting = (netKw: number, feed_m_min = 0.78) => ({ spindle_power_kw: 4 + netKw, feed_m_min });

function sharpBench(settings: object = {}, netKw = 5) {
  const bench = new Bench(settings);
  bench.run(2, () => cutting(0, 0));
  bench.event({ event: 'dress' });
  bench.run(10, () => cutting(netKw));
  return bench;
}

test('the rise follows the net power, and there is no risk until a limit is set', () => {
  const bench = sharpBench();
  expect(bench.monitor.partGround(bench.ts).face_temp_c).toBeCloseTo(SHARP_C, 6);
  bench.run(10, () => cutting(6));
  const burn = bench.monitor.partGround(bench.ts);
  expect(burn.face_temp_c).toBeCloseTo(20 + 1.2 * (SHARP_C - 20), 3);
  expect(burn.risk).toBeNull();
  expect(bench.advice()).toEqual({ dress: null, feed: null, coolant: null });
  bench.event({ event: 'setup', burn_limit_c: 550 });
  expect(bench.monitor.partGround(bench.ts).risk).toBeGreaterThan(0.99);
});

test('a heavier job moves the level by the surfaces, and its power is not taken for dulling', () => {
  const bench = sharpBench();
  bench.event({ event: 'setup', stock_mm: 0.5 });
  bench.run(10, () => cutting(8));
  const heat = bench.monitor.heatView(bench.ts);
  expect(heat.face_temp_c).toBeCloseTo(535.1 + 79.3 + 0.4 * 9.7, 6);
  expect(heat).toMatchObject({ live: true, extrapolated: false });
});

test('dulling towards the burn limit is forecast, and calls for a dress, not less feed', () => {
  const bench = sharpBench({ setup: { burn_limit_c: 670 } });
  // 670 °C less its margin is a fifth above the sharp rise, which this reaches in 200 minutes.
  bench.run(100, (minute) => cutting(5 + minute / 200));
  const { limited_by, seconds_left } = bench.wheel().next_dress!;
  expect(limited_by).toBe('burn');
  expect(Math.abs(seconds_left.value / 6000 - 1)).toBeLessThan(0.25);
  bench.run(110, (minute) => cutting(5.5 + minute / 200));
  expect(bench.advice()).toMatchObject({ dress: { kind: 'dress' }, feed: null });
});

test('burn on sharp wheels calls for less feed, and says when that is not enough', () => {
  const near = sharpBench({ setup: { burn_limit_c: 558 } });
  const advice = near.advice();
  expect(advice.dress).toBeNull();
  expect(advice.feed?.feed_m_min).toBeLessThan(0.7);
  expect(advice.feed?.effect).not.toMatch('still too much');
  expect(sharpBench({ setup: { burn_limit_c: 400 } }).advice().feed?.effect).toMatch('less stock');
});

test('feed advice holds power by the force law, does not flicker, and gives the feed back', () => {
  const bench = sharpBench({ power_limit_kw: 10 }, 6.2);
  // 9.6 kW, which is 4 % under the limit, needs 0.78 x (5.6 / 6.2)^(1 / 0.6) = 0.658.
  expect(bench.advice().feed?.feed_m_min).toBe(0.65);
  bench.run(8, () => cutting(5.9));
  bench.run(1, () => cutting(0, 0));
  expect(bench.advice().feed?.feed_m_min).toBe(0.65);
  bench.event({ event: 'setup', feed_m_min: 0.65 });
  bench.run(10, () => cutting(5.5, 0.65));
  expect(bench.advice().feed).toBeNull();
  bench.event({ event: 'dress' });
  bench.run(10, () => cutting(4, 0.65));
  expect(bench.advice().feed?.action).toBe('Raise the feed back to 0.78 m/min.');
});

test('one surge of power marks its part and raises no advice', () => {
  const bench = sharpBench({ power_limit_kw: 10, setup: { burn_limit_c: 650 } });
  bench.run(1 / 6, () => cutting(60));
  expect(bench.monitor.partGround(bench.ts).risk).toBeGreaterThan(0.9);
  expect(bench.advice()).toMatchObject({ dress: null, feed: null });
});
