import { expect, test } from 'vitest';
import { Bench, formAt } from './bench.fixture';

/** 0.1 µm a minute, so 20 µm take 200 minutes and 1,200 parts. */
const wearing = (fromUm: number) => (minute: number) => ({ wheel_wear_um: fromUm + minute / 10 });

function dressedBench(settings: object = { wheels: { wear_limit_um: 20 } }) {
  const bench = new Bench(settings);
  bench.event({ event: 'dress' });
  return bench;
}

test('steady wear gives the parts and time to its limit', () => {
  const bench = dressedBench();
  bench.run(50, wearing(0));
  const { next_dress, life_left, profile } = bench.wheel();
  expect(next_dress).toMatchObject({
    limited_by: 'wear',
    parts_left: { value: 900 },
    seconds_left: { value: 9000 },
  });
  expect(life_left).toBeCloseTo(0.75, 6);
  expect(Math.max(...profile.map((ring) => ring.wear_um))).toBeCloseTo(5, 6);
});

test('half the feed stretches the wheels as the wear law says', () => {
  const bench = dressedBench();
  bench.run(100, wearing(0));
  bench.event({ event: 'setup', feed_m_min: 0.39 });
  expect(bench.wheel().next_dress?.parts_left.value).toBe(Math.round(600 * 2 ** 0.8));
  expect(bench.wheel().next_dress?.seconds_left.value).toBe(Math.round(6000 * 2 ** 1.8));
});

test('a wild wear reading, high or low, changes nothing', () => {
  const bench = dressedBench();
  bench.run(100, wearing(0));
  for (const wheel_wear_um of [90, 10, 0, 10]) {
    bench.run(1 / 6, () => ({ wheel_wear_um }));
    expect(bench.wheel().wear_um).toBeCloseTo(10, 6);
    expect(bench.advice().dress).toBeNull();
  }
});

test.each(['before', 'after', 'never'])(
  'a dress logged %s the sensor falls counts once',
  (when) => {
    const bench = dressedBench({});
    bench.run(200, wearing(0));
    if (when === 'before') bench.event({ event: 'dress' });
    bench.run(1, () => ({ wheel_wear_um: 20, feed_m_min: 0 }));
    bench.run(1, () => ({ wheel_wear_um: 0, feed_m_min: 0 }));
    if (when === 'after') bench.event({ event: 'dress' });
    bench.run(100, (minute) => ({ ...wearing(0)(minute), feed_m_min: 0.78 }));
    expect(bench.monitor.state.wear.habit.wearUm).toEqual([20]);
    expect(bench.wheel().next_dress?.parts_left.value).toBe(600);
  },
);

test('a sensor that counts on through a dress is read from where it stood', () => {
  const bench = dressedBench();
  bench.run(200, wearing(0));
  bench.event({ event: 'dress' });
  bench.run(100, wearing(20));
  expect(bench.wheel().wear_um).toBeCloseTo(10, 6);
});

test('with no sensor, parts are counted against past intervals, and overdue wheels raise advice', () => {
  const bench = dressedBench({});
  for (const minutes of [95, 105]) {
    bench.run(minutes, () => ({}));
    bench.event({ event: 'dress' });
  }
  bench.run(40, () => ({}));
  expect(bench.wheel()).toMatchObject({
    wear_um: null,
    next_dress: { parts_left: { value: 360 } },
  });
  bench.run(70, () => ({}));
  expect(bench.advice().dress).toBeNull();
  bench.run(10, () => ({}));
  expect(bench.advice().dress?.reason).toMatch('720 parts, and are usually dressed after 600');
});

test('dresses made on advice do not move the learned limit', () => {
  const bench = dressedBench({});
  bench.run(200, wearing(0));
  bench.event({ event: 'dress' });
  bench.run(100, wearing(0));
  bench.event({ event: 'dress', suggestion_id: 'a' });
  expect(bench.wheel().wear_limit_um).toBe(20);
});

test('form error that grows with wear sets the limit, unless a dress would not cure it', () => {
  const bench = dressedBench();
  bench.run(80, wearing(0));
  // 2 µm came in 480 parts, and 1 µm is left under the limit.
  expect(bench.wheel({ flatness_um: formAt(4.5, 2) }).next_dress).toMatchObject({
    limited_by: 'form',
    parts_left: { value: 240 },
  });
  expect(bench.advice({ flatness_um: formAt(9, 2) }).dress).toBeNull();
  expect(bench.advice({ flatness_um: formAt(5.6, 2, { gauged: 2 }) }).dress).toBeNull();
  expect(bench.advice({ flatness_um: formAt(5.6, 2) }).dress?.expected?.to_um).toBeCloseTo(3.6, 9);
  expect(bench.advice({ flatness_um: formAt(5.3, 2) }).dress).not.toBeNull();
});

test('the wheel left follows the dresses since a change', () => {
  const bench = new Bench({ wheels: { usable_depth_mm: 1 } });
  expect(bench.wheel().wheel_left).toBeNull();
  bench.event({ event: 'wheel_change' });
  bench.run(100, () => ({}));
  bench.event({ event: 'dress', depth_um: 100 });
  const { depth_mm, dresses, seconds } = bench.wheel().wheel_left!;
  expect([depth_mm, dresses]).toEqual([0.9, 9]);
  expect(seconds).toBeCloseTo(9 * 6000, 3);
});
