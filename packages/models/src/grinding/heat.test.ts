import { machineSettingsSchema } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { coolantAfterC, coolantSettling } from './coolant-balance';
import { burnRisk, faceFluxWM2, steelChangeAt, temperatureRiseC } from './face-temperature';
import { COOLANT_LAG_S, coolantGainsUmPerC, SPINDLE_LAG_S, timeToSettleS } from './thermal-drift';

const { material, coolant } = machineSettingsSchema.parse({});
const HEAT_J_M3_K = 7850 * 470;
const DIFFUSIVITY = 42 / HEAT_J_M3_K;

test('the published gains hold at 90 mm, which is 7 µrad per °C at any size', () => {
  expect(coolantGainsUmPerC(90)).toMatchObject({ parallelism_um: 0.63, flatness_um: 0.12 });
  expect((1000 * coolantGainsUmPerC(20).parallelism_um) / 20).toBeCloseTo(7, 9);
});

test('the lags settle to 5 % in the published 2 h and 6 h', () => {
  expect(timeToSettleS(1, 0.05, SPINDLE_LAG_S) / 3600).toBeCloseTo(2, 1);
  expect(timeToSettleS(-1, 0.05, COOLANT_LAG_S) / 3600).toBeCloseTo(6, 1);
  expect(timeToSettleS(0, 0.05, COOLANT_LAG_S)).toBe(0);
});

test.each([
  ['with no chiller', 0, 18, 6],
  ['past the setpoint of a small chiller', 2, 16, 8],
  ['down to the setpoint', 9, 30, 5],
  ['down through the setpoint to a cold shop', 3, 26, 0],
])('the coolant settles %s as a stepped heat balance does', (_, chiller_kw, startC, netPowerKw) => {
  const airC = 15;
  const history = [startC];
  for (let second = 0, c = startC; second < 100_000; second++) {
    const gainKw = 0.85 * netPowerKw - 0.3 * (c - airC) - (c > 20 ? chiller_kw : 0);
    history.push((c += gainKw / (4.18 * 500)));
  }
  const tank = { ...coolant, tank_l: 500, chiller_kw };
  const { settlesAtC, settlesInS } = coolantSettling(
    tank,
    { coolantC: startC, airC, netPowerKw },
    0.5,
  );
  expect(settlesAtC).toBeCloseTo(history.at(-1)!, 1);
  const steppedS = history.findIndex((c) => Math.abs(c - settlesAtC) <= 0.5);
  expect(settlesInS / steppedS).toBeCloseTo(1, 2);
  for (const second of [600, 3000, 9000, 30_000]) {
    const load = { coolantC: startC, airC, netPowerKw };
    expect(coolantAfterC(tank, load, second)).toBeCloseTo(history[second]!, 1);
  }
});

test('a fifth of the power enters the face, and a constant flux gives the closed form', () => {
  const fluxWM2 = faceFluxWM2(1000, 100);
  expect(fluxWM2).toBeCloseTo(2e6, 3);
  expect(temperatureRiseC(material, [{ fromS: 0, fluxWM2 }], 0, 3)).toBeCloseTo(
    (2 * fluxWM2 * Math.sqrt((DIFFUSIVITY * 3) / Math.PI)) / 42,
    9,
  );
});

test('below the surface, a changing flux gives the heat integral', () => {
  const steps = [
    { fromS: 0, fluxWM2: 3e6 },
    { fromS: 1, fluxWM2: 1e6 },
    { fromS: 9, fluxWM2: 0 },
  ];
  let integral = 0;
  for (let s = 0.00005; s < 2; s += 0.0001) {
    const spread = DIFFUSIVITY * (2 - s);
    const kernel = Math.exp(-(0.001 ** 2) / (4 * spread)) / Math.sqrt(Math.PI * spread);
    integral += (s < 1 ? 3e6 : 1e6) * kernel * 0.0001;
  }
  expect(temperatureRiseC(material, steps, 1, 2)).toBeCloseTo(integral / HEAT_J_M3_K, 2);
});

test('temperatures fall into the tempering bands', () => {
  expect([50, 150, 230, 300, 550, 800].map(steelChangeAt)).toEqual([
    null,
    'first_tempering',
    'second_tempering',
    'third_tempering',
    'softening',
    'rehardening',
  ]);
});

test('burn risk follows the normal distribution about the estimate', () => {
  expect(burnRisk(500, 500)).toBeCloseTo(0.5, 6);
  expect(burnRisk(500, 530)).toBeCloseTo(0.02275, 5);
  expect(burnRisk(500, 485)).toBeCloseTo(0.84134, 5);
});
