/**
 * How well the end of a dress interval is forecast from its middle, on simulated machines.
 * Usage: npx tsx test/bench/dress-forecast.ts [first seed] [machines]
 */
import { DRESS_CASES, dressTrials, scoreDressTrials } from '../process/dress-trials';

const TARGET = 0.15;
const HOURS = 48;

// Seeds below 100 serve development and the tests.
const [firstSeed = 7001, machines = 20] = process.argv.slice(2).map(Number);
const percent = (share: number): string =>
  Number.isNaN(share) ? '-' : `${(100 * share).toFixed(1)} %`;

const rows = Object.entries(DRESS_CASES).flatMap(([name, dressCase]) => {
  const trials = Array.from({ length: machines }, (_, index) =>
    dressTrials(dressCase, firstSeed + index, HOURS),
  ).flat();
  if (!(scoreDressTrials(trials).medianError <= TARGET)) process.exitCode = 1;
  const groups = { all: trials, first: trials.filter(({ dressesSeen }) => dressesSeen === 0) };
  return Object.entries(groups).map(([intervals, group]) => {
    const score = scoreDressTrials(group);
    return {
      machine: name,
      intervals,
      forecast: `${score.forecasts} of ${group.length}`,
      'median error': percent(score.medianError),
      '90th percentile': percent(score.p90Error),
      'inside 95 % interval': percent(score.coverage),
      'median width': percent(score.medianWidth),
    };
  });
});
console.log(`Simulated: ${machines} machines from seed ${firstSeed}, ${HOURS} h each.`);
console.table(rows);
console.log(
  `Target: a median error within ${percent(TARGET)}: ${process.exitCode ? 'missed' : 'met'}.`,
);
