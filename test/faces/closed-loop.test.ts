/**
 * A short run of `test/bench/faces.ts`, on two lines of rollers and two of rings.
 * The seeds give both signs of the first error, the knock and the heat.
 */
import { RING_90 } from '@grindtwin/simulator';
import { expect, test } from 'vitest';
import { compare } from './closed-loop';
import { simulatorRig } from './rigs';

test('following the tilt advice beats the try-and-see rule, and the last reading', () => {
  const ring = { ...RING_90, offMm: 0.03, formLimitsUm: { parallelism_um: 7 } };
  const rigs = [0, 3, 5, 6].map(
    (seed) => () => simulatorRig(seed, { telemetryIntervalS: 60, ...(seed > 4 && ring) }),
  );
  const { out, tilts, parallelism, flatness } = compare(rigs);
  expect(out.twin).toBeLessThanOrEqual(0.8 * out.rule);
  expect(tilts.twin).toBeLessThanOrEqual(1.25 * tilts.rule);
  expect(parallelism.ratio).toBeLessThanOrEqual(0.85);
  expect(flatness.ratio).toBeLessThanOrEqual(0.65);
  for (const { inside } of [parallelism, flatness]) {
    expect(inside).toBeGreaterThanOrEqual(0.9);
    expect(inside).toBeLessThanOrEqual(0.98);
  }
});
