/** Prints the table of tilt advice against a try-and-see rule: `npx tsx test/bench/faces.ts [first seed] [seeds]`. */
import { RING_90 } from '@grindtwin/simulator';
import { compare, followTwinAndGauge, type Rig, type Setter } from '../faces/closed-loop';
import { plainRig, simulatorRig } from '../faces/rigs';

/** The model was developed on seeds below 1000. */
const [firstSeed = 1000, seeds = 16] = process.argv.slice(2).map(Number);

const ring = { ...RING_90, offMm: 0.03, formLimitsUm: { parallelism_um: 7 } };
const spun = { spinTurns: 1, offMm: 0.1, formLimitsUm: { parallelism_um: 2 } };
const CASES: [name: string, rigOf: (seed: number) => Rig, setter?: Setter][] = [
  ['20 mm rollers', (seed) => simulatorRig(seed)],
  ['the knock leaves the size alone', (seed) => simulatorRig(seed, { movesSize: false })],
  ['requests to gauge are followed', (seed) => simulatorRig(seed), followTwinAndGauge],
  ['90 mm rings', (seed) => simulatorRig(seed, ring)],
  ['rollers that spin', (seed) => simulatorRig(seed, spun)],
  ['plain machine', (seed) => plainRig(seed)],
  ['plain, with three times the thermal tilt', (seed) => plainRig(seed, { coolantMmPerC: 0.008 })],
];

const percent = (share: number) => `${(100 * share).toFixed(0)} %`;
const against = ({ twin, rule }: { twin: number; rule: number }) =>
  `${twin} / ${rule} (${(twin / rule).toFixed(2)})`;

console.log(
  'Case | Parts | Gauged | Out of parallel | Tilts | Error, over the last reading | Inside',
);
for (const [name, rigOf, setter] of CASES) {
  const rigs = Array.from({ length: seeds }, (_, index) => () => rigOf(firstSeed + index));
  const { parts, gauged, out, tilts, parallelism, flatness } = compare(rigs, setter);
  const errors = `${parallelism.ratio.toFixed(2)}, ${flatness.ratio.toFixed(2)}`;
  const inside = `${percent(parallelism.inside)}, ${percent(flatness.inside)}`;
  console.log(
    [name, parts, against(gauged), against(out), against(tilts), errors, inside].join(' | '),
  );
}
