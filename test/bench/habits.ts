/**
 * How the height's prediction fares with plants' habits, and how well unreported dresses are found.
 * Usage: npx tsx test/bench/habits.ts [first seed] [machines] [habits|dresses]
 */
import { dullingLog } from '../accuracy/dulling-grinder';
import { play, rmsUm, simulatedLog, type Habits, type Log, type Outcome } from '../accuracy/habits';

const HOURS = 24;
// Seeds below 100 serve development and the tests.
const [firstSeed = 8001, machines = 20] = process.argv.slice(2, 4).map(Number);
const only = process.argv[4];
const seeds = Array.from({ length: machines }, (_, index) => firstSeed + index);

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * values.length)] ?? NaN;
const meanRms = (outcomes: Outcome[]): string => (sum(outcomes.map(rmsUm)) / machines).toFixed(2);

const simulated = (options: object) => (seed: number) => simulatedLog({ seed, ...options }, HOURS);
const dulling = (fixed: object) => (seed: number) => dullingLog(seed, HOURS, fixed);
const unsensed = { wearSensor: false };

function habitRows(): object[] {
  const wearCompensation = { infeedUm: 1, everyParts: 200, resetAtDress: true };
  const wear_compensation = { infeed_um: 1, every_parts: 200, reset_at_dress: true };
  const cases: [string, object, Habits][] = [
    ['1 part in 20', {}, {}],
    ['five in a row of every 100', {}, { gauging: { inARow: 5, of: 100 } }],
    ['a gauge of whole micrometres', {}, { gaugeStepUm: 1 }],
    ['signals sent on a change of 1 %', {}, { deadband: 0.01 }],
    ['no wear sensor', unsensed, {}],
    ['no wear sensor, dresses not reported', unsensed, { dressesUnreported: true }],
    ['unannounced infeed for wear', { wearCompensation }, {}],
    [
      'the same, with its setting',
      { wearCompensation },
      { settings: { wheels: { wear_compensation } } },
    ],
  ];
  return cases.map(([habit, options, habits]) => ({
    habit,
    'RMS, µm': meanRms(seeds.map((seed) => play(simulated(options)(seed), habits))),
  }));
}

function dressRows(): object[] {
  const cases: [string, (seed: number) => Log, Habits?][] = [
    ['simulator', simulated(unsensed)],
    ['simulator, per head', simulated({ ...unsensed, headSignals: 'per_head' })],
    ['plain, with a pause', dulling({ dressPauseS: 90 })],
    ['plain, no pause', dulling({ dressPauseS: 0 })],
    ['plain, no pause, power every 10 s', dulling({ dressPauseS: 0, telemetryS: 10 })],
    ['plain, sent on a change of 3 %', dulling({ noise: 0.005 }), { deadband: 0.03 }],
  ];
  return cases.map(([machine, logOf, habits]) => {
    const logs = seeds.map(logOf);
    const reported = logs.map((log) => play(log, habits));
    const found = logs.map((log) => play(log, { ...habits, dressesUnreported: true }));
    const dresses = found.flatMap(({ partsLate }) => partsLate);
    const late = dresses.filter((parts) => parts !== null);
    const both = (name: 'falseDresses' | 'falseStarts'): string =>
      [found, reported].map((each) => sum(each.map((outcome) => outcome[name]))).join(' / ');
    return {
      machine,
      found: `${late.length} of ${dresses.length}`,
      'parts late: median, 90 %': `${quantile(late, 0.5)}, ${quantile(late, 0.9)}`,
      'false events': both('falseDresses'),
      'false starts': both('falseStarts'),
      'RMS, µm': `${meanRms(found)} / ${meanRms(reported)}`,
    };
  });
}

console.log(`Simulated: ${machines} machines from seed ${firstSeed}, ${HOURS} h each from cold.`);
if (only !== 'dresses') console.table(habitRows());
if (only !== 'habits') {
  console.log('No wear sensor. Pairs are with dresses unreported / reported.');
  console.table(dressRows());
}
