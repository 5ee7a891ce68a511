import {
  coolantViewSchema,
  heatViewSchema,
  SIDES,
  suggestionSchema,
  wheelViewSchema,
} from '@grindtwin/contracts';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bench, formAt } from './bench.fixture';

const some = <Shape extends Record<string, number[]>>(choices: Shape) =>
  fc.record(
    Object.fromEntries(
      Object.entries(choices).map(([key, list]) => [key, fc.constantFrom(...list)]),
    ),
    { requiredKeys: [] },
  ) as fc.Arbitrary<Partial<Record<keyof Shape, number>>>;

const readings = some({
  spindle_power_kw: [-200, 0, 3, 9, 500],
  spindle_rpm: [0, 1500],
  feed_m_min: [0, 0.01, 0.8, 200],
  wheel_wear_um: [-100, 0, 3, 20, 100_000],
  coolant_temp_c: [0.5, 20, 80],
  spindle_temp_c: [20, 50],
  ambient_temp_c: [20],
});
const setups = some({
  diameter_mm: [1e-9, 20, 140, 2000],
  bore_mm: [0, 19, 2000],
  feed_m_min: [1e-300, 0.5, 200],
  stock_mm: [1e-300, 0.3, 20],
  nu_mm: [1e-9, 0.13, 5],
  gamma_mm: [1e-9, 0.2, 5],
  band_mm: [1e-9, 20, 200],
  burn_limit_c: [1, 600],
});
const action = fc.oneof(
  { weight: 6, arbitrary: readings.map((values) => (bench: Bench) => bench.run(5, () => values)) },
  setups.map((setup) => (bench: Bench) => bench.event({ event: 'setup', ...setup })),
  fc.constantFrom('dress', 'wheel_change').map((event) => (bench: Bench) => bench.event({ event })),
  fc
    .constantFrom(-5, 0.02)
    .map((mm) => (bench: Bench) => bench.event({ event: 'tilt', gamma_change_mm: mm })),
  fc
    .tuple(fc.constantFrom(...SIDES), fc.constantFrom(1, 160, 225), fc.constantFrom(-5, 0, 0.01, 5))
    .map(([side, radiusMm, wearMm]) => (bench: Bench) => {
      bench.event({
        event: 'wheel_profile',
        side,
        points_mm: [
          [200, wearMm],
          [radiusMm, 0],
        ],
      });
    }),
  fc.constantFrom(-3e6, -1e4, 3e6, 1e10).map((ms) => (bench: Bench) => (bench.ts += ms)),
);

test('any messages in any order leave valid views, readable advice and JSON state', () => {
  const estimates = { parallelism_um: formAt(7, 0.1), runout_um: formAt(4, 1) };
  const settings = { power_limit_kw: 8, coolant: { tank_l: 300, min_c: 18, max_c: 24 } };
  fc.assert(
    fc.property(fc.array(action, { maxLength: 25, size: 'max' }), (actions) => {
      const bench = new Bench(settings);
      const { monitor } = bench;
      for (const act of actions) {
        act(bench);
        for (const proposal of Object.values(bench.advice(estimates)).filter(Boolean)) {
          suggestionSchema.omit({ id: true, state: true, ts: true }).parse(proposal);
          expect(JSON.stringify(proposal)).not.toMatch(/NaN|Infinity|undefined|null/);
        }
        heatViewSchema.parse(monitor.heatView(bench.ts));
        coolantViewSchema.parse(monitor.coolantView(bench.ts));
      }
      wheelViewSchema.parse(bench.wheel(estimates));
      JSON.stringify(monitor.state, (key, value: unknown) => {
        if (typeof value === 'number' && !Number.isFinite(value))
          throw new Error(`${key} is ${value}`);
        return value;
      });
    }),
    { seed: 1, numRuns: 150, endOnFailure: true },
  );
});
