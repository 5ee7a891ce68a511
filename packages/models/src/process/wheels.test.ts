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

/** A groove of 40 µm at 180 mm, in no order, and with one radius measured twice. */
const GROOVE: [number, number][] = [
  [220, 0.004],
  [180, 0.038],
  [160, 0.01],
  [180, 0.042],
  [181, 0.02],
];
const deepest = (profile: { wear_um: number }[]) => Math.max(...profile.map((at) => at.wear_um));

test('a measured profile replaces the modelled one, deepens with the wear, and ends at a dress', () => {
  const bench = dressedBench();
  bench.run(100, wearing(0));
  expect(bench.event({ event: 'wheel_profile', side: 'right', points_mm: GROOVE })).toEqual([]);
  const points = [
    [160, 10],
    [180, 40],
    [181, 20],
    [220, 4],
  ].map(([radius_mm, wear_um]) => ({ radius_mm, wear_um }));
  expect(bench.wheel()).toMatchObject({
    profile: points,
    heads: { left: { measured_profile: null }, right: { measured_profile: { points } } },
  });
  // Each wheel takes half of the 10 µm that follow.
  bench.run(100, wearing(10));
  const worn = bench.monitor.wornProfileOf('right');
  expect(deepest(worn)).toBeCloseTo(45, 6);
  expect(worn.find((at) => at.radius_mm === 170)?.wear_um).toBeCloseTo((25 * 45) / 40, 6);
  expect(deepest(bench.monitor.wornProfileOf('left'))).toBeCloseTo(10, 6);
  expect(bench.advice().dress).toMatchObject({ dress_depth_um: 45, zone: 'all' });
  bench.event({ event: 'dress' });
  expect(bench.wheel().heads).toBeNull();
});

test('with no sensor, profiles give the wear and its pace', () => {
  const bench = dressedBench({ wheels: { wear_limit_um: 160 } });
  bench.run(100, () => ({}));
  bench.event({ event: 'wheel_profile', side: 'left', points_mm: GROOVE });
  expect(bench.wheel().wear_um).toBe(80);
  bench.event({
    event: 'wheel_profile',
    side: 'right',
    points_mm: [
      [160, 0.02],
      [200, 0],
    ],
  });
  expect(bench.wheel().wear_um).toBe(60);
  bench.run(50, () => ({}));
  // The left wheel reaches 80 µm after 1,200 parts.
  expect(bench.wheel().next_dress?.parts_left.value).toBe(300);
  bench.run(50, () => ({}));
  expect(bench.advice().dress?.dress_depth_um).toBe(80);
});

test('what is left out of a profile is said', () => {
  const bench = dressedBench();
  const send = (...points_mm: [number, number][]) =>
    bench.event({ event: 'wheel_profile', side: 'left', points_mm }).join(' ');
  expect(send([320, 0.01], [200, 0.01])).toMatch(
    /1 of 2 points off the face.*152.5 to 225.*not used/,
  );
  expect(send([160, -0.01], [200, 0])).toMatch('positive depth');
  expect(bench.wheel().heads).toBeNull();
  expect(send([100, 0.5], ...GROOVE)).toMatch('radius of 100 mm');
  expect(deepest(bench.wheel().profile)).toBe(40);
  bench.ts -= 1;
  expect(send(...GROOVE)).toMatch('before the last dress');
});

test('a dress of the band fits it to the tilts, and leaves the rest of the wheel as it is', () => {
  const bench = new Bench();
  bench.event({ event: 'wheel_change' });
  bench.run(100, wearing(0));
  bench.event({ event: 'tilt', gamma_change_mm: 0.03 });
  const before = bench.wheel();
  expect(bench.monitor.state.dressedAt).not.toBeNull();
  bench.event({ event: 'dress', zone: 'band', depth_um: 10 });
  expect(bench.monitor.state.dressedAt).toBeNull();
  expect({ ...bench.wheel(), profile: before.profile }).toEqual(before);
});

const roughAt = (value: number, wear: number) => ({
  roughness_um: formAt(value, wear, {
    predicted: { value, low: value - 0.05, high: value + 0.05 },
    tolerance: { upper: 0.6, is_default: false },
    dressFeedExponent: 0.5,
  }),
});

test('roughness that grows with wear limits the interval', () => {
  const bench = dressedBench();
  bench.run(80, wearing(0));
  // 0.1 µm came in 480 parts, and as much is left under the limit.
  expect(bench.wheel(roughAt(0.45, 0.1)).next_dress).toMatchObject({
    limited_by: 'roughness',
    parts_left: { value: 480 },
  });
  expect(bench.advice(roughAt(0.45, 0.1)).dress).toBeNull();
  const { dress } = bench.advice(roughAt(0.56, 0.21));
  expect(dress?.reason).toMatch('Roughness is 0.56 µm against a limit of 0.60 µm, and 0.21 µm');
  expect(dress?.feed_mm_rev).toBeUndefined();
});

test('wheels that grind too rough when fresh are to be dressed finer', () => {
  const [stated, unstated] = [dressedBench(), dressedBench()];
  stated.event({ event: 'dress', feed_mm_rev: 0.2 });
  stated.run(100, wearing(0));
  stated.event({ event: 'dress' });
  // 0.45 µm is wanted, which is three quarters, and Ra goes with the root of the feed.
  expect(stated.advice(roughAt(0.6, 0))).toMatchObject({
    dress: { feed_mm_rev: 0.11, zone: 'all' },
    coolant: null,
  });
  expect(unstated.advice(roughAt(0.6, 0)).dress?.action).toMatch('45 % lower, and log that feed');
});
