/** Whole runs from cold, the twin against a tuned EWMA, simulated. `npx tsx test/bench/closed-loop.ts` */
import {
  bestEwma,
  closeLoop,
  SCENARIOS,
  TwinController,
  type LoopResult,
} from '../accuracy/closed-loop';
import { plainRun } from '../accuracy/plain-grinder';
import { simulatedRun, type UncorrectedRun } from '../accuracy/uncorrected';

/** The twin was developed on seeds below 1000. */
const FIRST_SEED = 1001;
const RUNS = 10;

type Runs = readonly UncorrectedRun[];

const CONTESTANTS = {
  'twin, 1 in 20': (runs: Runs) => closeLoop(runs, 20, () => new TwinController()),
  'twin, 1 in 20 fixed': (runs: Runs) => closeLoop(runs, 20, () => new TwinController(false)),
  'EWMA, 1 in 20': (runs: Runs) => bestEwma(runs, 20),
  'twin, 1 in 60': (runs: Runs) => closeLoop(runs, 60, () => new TwinController()),
  'twin, 1 in 60 fixed': (runs: Runs) => closeLoop(runs, 60, () => new TwinController(false)),
  'EWMA, 1 in 60': (runs: Runs) => bestEwma(runs, 60),
};

const scrap: Record<string, Record<string, number>> = {};
const totals: Record<string, LoopResult> = {};
let seed = FIRST_SEED;
for (const [machine, record] of Object.entries({ simulator: simulatedRun, plain: plainRun })) {
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    const runs = Array.from({ length: RUNS }, () => record({ ...scenario, seed: seed++ }));
    const row: Record<string, number> = (scrap[`${machine}: ${name}`] = {});
    for (const [contestant, play] of Object.entries(CONTESTANTS)) {
      const result = play(runs);
      row[contestant] = result.scrap;
      const total = (totals[contestant] ??= { parts: 0, scrap: 0, moves: 0, gaugings: 0 });
      for (const key of Object.keys(total) as (keyof LoopResult)[]) total[key] += result[key];
    }
  }
}
console.log('Parts out of tolerance');
console.table(scrap);
console.table(totals);
