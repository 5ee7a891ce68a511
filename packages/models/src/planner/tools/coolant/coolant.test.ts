import { expect, test } from 'vitest';
import { coolantTool } from '.';

const plan = coolantTool.calculate;

test('a step moves 90 mm rings by the published gains, and settles in the published 6 h', () => {
  const result = plan({ step_c: -2, height_gain_um_per_c: 1.5 });
  expect(result.step_effect_um).toEqual({
    parallelism_um: 1.26,
    flatness_um: 0.24,
    height_dev_um: -3,
  });
  expect(result.step_settles_in_h).toBeCloseTo(6, 1);
});

test('the band is the least room over its gain, and the chiller named for it holds its edge', () => {
  const { band, chiller_for_band_kw, settles_at_c } = plan();
  expect(band).toMatchObject({ limited_by: 'parallelism_um' });
  expect(band!.max_c).toBeCloseTo(22 + 2 / 0.63, 9);
  expect(settles_at_c).toBeCloseTo(20 + (0.85 * 6 - 3) / 0.3, 9);
  expect(plan({ chiller_kw: chiller_for_band_kw! }).settles_at_c).toBeCloseTo(band!.max_c, 9);
  expect(plan({ height_room_um: 2, height_gain_um_per_c: -2 }).band).toEqual({
    min_c: 21,
    max_c: 23,
    limited_by: 'height_dev_um',
  });
});

test('with no chiller the heads follow the closed form of two lags in a row', () => {
  const { start_up, warm_up_h } = plan({ chiller_kw: 0, start_c: 20 });
  const tankH = (4.18 * 600) / 0.3 / 3600;
  const gapC = (h: number) =>
    (17 * (tankH * Math.exp(-h / tankH) - 2 * Math.exp(-h / 2))) / (tankH - 2);
  for (const { hours, machine_c } of start_up) expect(37 - machine_c).toBeCloseTo(gapC(hours), 3);
  expect(gapC(warm_up_h)).toBeCloseTo(0.5, 2);
});

test('with settled coolant only the spindles warm up, in the published 2 h', () => {
  expect(plan({ chiller_kw: 10, start_c: 20 }).warm_up_h).toBeCloseTo(2, 1);
});

test('a part that is out of tolerance when aligned has no band', () => {
  expect(() => plan({ parallelism_um: 7 })).toThrow('no coolant band can hold it');
});
