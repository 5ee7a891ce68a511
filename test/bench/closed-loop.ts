/** Size advice against a tuned EWMA controller, simulated. `npx tsx test/bench/closed-loop.ts` */
import { followAdvice, tuneEwma, type LoopResult } from '../accuracy/closed-loop';

/** The twin was developed on seeds below 100. */
const SEEDS = [1001, 1002, 1003, 1004, 1005, 1006];

function row({ parts, scrap, laterScrap, offsets }: LoopResult): Record<string, number> {
  return { parts, scrap, 'from the second dress on': laterScrap, offsets };
}

const CASES = [0, 4].flatMap((coolantStepC) =>
  [20, 60].map((gaugeEvery) => ({ coolantStepC, gaugeEvery })),
);

for (const { gaugeEvery, coolantStepC } of CASES) {
  const loop = { seeds: SEEDS, gaugeEvery, coolantStepC, hours: 48 };
  const twin = followAdvice(loop);
  const settings = tuneEwma(loop);
  const rows: Record<string, Record<string, number>> = { "the twin's advice": row(twin) };
  const contenders = {
    'least scrap': settings[0],
    'least scrap with no more offsets': settings.find(({ offsets }) => offsets <= twin.offsets),
  };
  for (const [name, ewma] of Object.entries(contenders)) {
    if (ewma) rows[`EWMA ${ewma.weight}, ±${ewma.deadBandUm} µm: ${name}`] = row(ewma);
  }
  console.log(`One part in ${gaugeEvery} gauged, coolant steps of ${coolantStepC} °C`);
  console.table(rows);
}
