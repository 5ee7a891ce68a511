import { SCENARIOS } from './closed-loop';
import { Driver } from './driver';
import type { Scenario, UncorrectedRun } from './uncorrected';

/** The twin's coolant gain against the truth, after a day from cold with five steps and 1 in 20 gauged. */
export function coolantGainAfterSteps(
  record: (scenario: Scenario) => UncorrectedRun,
  seed: number,
): { error: number; holds: boolean } {
  const scenario = { ...SCENARIOS['breaks, coolant steps'], wearSensor: seed % 2 === 0, seed };
  const { happenings, coolantUmPerC } = record(scenario);
  const driver = new Driver();
  let count = 0;
  for (const happening of happenings) {
    if ('message' in happening) driver.send(happening.message);
    else {
      const { ts, readingUm } = happening.part;
      driver.send({ kind: 'part', ts, fields: count++ % 20 ? {} : { height_dev_um: readingUm } });
    }
  }
  const gain = driver.twin.view().characteristics.height_dev_um?.coolant_gain;
  if (!gain) throw new Error('the twin has no coolant gain');
  return {
    error: Math.abs(gain.value / coolantUmPerC - 1),
    holds: gain.low < coolantUmPerC && coolantUmPerC < gain.high,
  };
}
