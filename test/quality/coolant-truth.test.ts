import type { Interval } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { coolantTrial, pairedGainUmPerC, type Trial } from './coolant-trial';

const SEEDS = Array.from({ length: 12 }, (_, index) => 101 + index);

const trials = (options: Omit<Trial, 'seed'>) =>
  SEEDS.map((seed) => coolantTrial({ seed, ...options }));

let usual: ReturnType<typeof trials> | undefined;
const usualTrials = () => (usual ??= trials({}));

const holds = (interval: Interval | null, truth: number) =>
  interval !== null && interval.low < truth && truth < interval.high;

const count = (flags: boolean[]) => flags.filter(Boolean).length;

test.each([true, false])(
  'the size gain is found through offsets and dresses (wear sensor: %s)',
  (wearSensor) => {
    const results = (wearSensor ? usualTrials() : trials({ wearSensor })).map(
      ({ traits, effectOn }) => ({
        truth: traits.coolantUmPerC,
        gain: effectOn('height_dev_um').gain_um_per_c!,
      }),
    );
    expect(count(results.map(({ truth, gain }) => holds(gain, truth)))).toBeGreaterThanOrEqual(10);
    const errors = results.map(({ truth, gain }) => Math.abs(gain.value / truth - 1));
    expect(count(errors.map((error) => error < 0.3))).toBeGreaterThanOrEqual(9);
  },
);

test('the delay is that of the bed', () => {
  const held = usualTrials().map(({ trueDelayS, effectOn }) =>
    holds(effectOn('height_dev_um').delay_s, trueDelayS),
  );
  expect(count(held)).toBeGreaterThanOrEqual(8);
});

test('parallelism follows by the wedge between the wheels, some of it only at the next dress', () => {
  const held = SEEDS.map((seed) => {
    const trial = { seed, stepC: 6 };
    const { gain_um_per_c } = coolantTrial(trial).effectOn('parallelism_um');
    return holds(gain_um_per_c, pairedGainUmPerC(trial, 'parallelism_um'));
  });
  expect(count(held)).toBeGreaterThanOrEqual(10);
});

test('a logged change that changed nothing is seldom said to have moved the size', () => {
  const claims = trials({ stepC: 0 }).map(({ effectOn }) => {
    const { finding, effect_um } = effectOn('height_dev_um');
    return finding === 'followed' && Math.abs(effect_um!.value) > 2;
  });
  expect(count(claims)).toBeLessThanOrEqual(2);
});
