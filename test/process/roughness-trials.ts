/** Scores the roughness model on made-up machines whose law is not the model's. */
import { Random } from '@grindtwin/models/random';
import {
  createRoughness,
  estimateRoughness,
  learnRoughness,
  type Roughness,
  type RoughnessConditions,
} from '@grindtwin/models/roughness';
import { tQuantile } from '@grindtwin/models/statistics';

export interface Plant {
  /** One part in this many is gauged. */
  gaugeEvery: number;
  partsPerDress: number;
  noiseUm: number;
  /** The standard deviation of a dress's own effect, as a share. */
  dressScatter: number;
  /** Each dress takes one of these. */
  feedsMmRev: number[];
  hasWearSensor: boolean;
  /** Ra follows the work and the feed. Otherwise it only wanders. */
  follows: boolean;
}

const USUAL: Plant = {
  gaugeEvery: 40,
  partsPerDress: 600,
  noiseUm: 0.02,
  dressScatter: 0.05,
  feedsMmRev: [0.15],
  hasWearSensor: false,
  follows: true,
};

export const PLANTS = {
  'one feed': USUAL,
  'three feeds': { ...USUAL, feedsMmRev: [0.1, 0.15, 0.25], hasWearSensor: true },
  'three readings a dress': { ...USUAL, gaugeEvery: 190 },
  'noisy gauge, uneven dresses': { ...USUAL, noiseUm: 0.05, dressScatter: 0.15 },
  'fine gauge, long intervals': { ...USUAL, noiseUm: 0.007, partsPerDress: 6000, gaugeEvery: 150 },
  'Ra ignores the wheel': { ...USUAL, follows: false },
} satisfies Record<string, Plant>;

const CYCLE_S = 10;
const WILD_SHARE = 0.01;

/** Ra is a sum here, with an exponential break-in and a power of the wear, and lots move it. */
function* gaugedParts(
  plant: Plant,
  seed: number,
): Generator<{ at: RoughnessConditions; readingUm: number; isWild: boolean }> {
  const random = new Random(seed, 'roughness');
  const [baseUm, breakInUm, riseUm] = [
    random.between(0.12, 0.3),
    random.between(0, 0.1),
    random.between(0.08, 0.3),
  ];
  const power = random.between(0.7, 2.5);
  let [part, lotUm, isWild] = [0, 0, false];
  for (let dresses = 0; ; dresses++) {
    const feed = plant.feedsMmRev[Math.floor(random.between(0, plant.feedsMmRev.length))]!;
    const [own, pace] = [1 + random.normal(plant.dressScatter), 1 + random.normal(0.1)];
    const parts = plant.partsPerDress * random.between(0.8, 1.2);
    for (let since = 0; since < parts; since++) {
      if (++part % plant.gaugeEvery !== 0) continue;
      const worn = (pace * since) / plant.partsPerDress;
      const wheelUm =
        4 * feed ** 2 * (1 - worn / 3) + breakInUm * Math.exp(-12 * worn) + riseUm * worn ** power;
      lotUm = random.wander(lotUm, 0.015, plant.gaugeEvery * CYCLE_S, 4 * 3600);
      const trueUm = own * baseUm + (plant.follows ? wheelUm : 0.1) + lotUm;
      // Two in a row would be a step, which the model is meant to follow.
      isWild = random.between(0, 1) < WILD_SHARE && !isWild;
      const readingUm = (isWild ? 3 : 1) * trueUm + random.normal(plant.noiseUm);
      yield {
        at: {
          ts: 1000 * CYCLE_S * part,
          partType: 'ring',
          dresses,
          partsSinceDress: since,
          wearUm: plant.hasWearSensor ? 20 * worn + random.normal(0.3) : 0,
          workPerPart: 1,
          dressFeedMmRev: feed,
          dresserTipRadiusMm: 0.5,
        },
        readingUm: Math.max(0, Math.round(100 * readingUm) / 100),
        isWild,
      };
    }
  }
}

/**
 * Every reading after the fifth is predicted before it is learned. Wild ones are given to the model
 * but not scored, and the last reading that it is compared with is spared them.
 */
export function scoreRoughness(
  plant: Plant,
  seeds: number[],
  readings: number,
): { errorUm: number; againstLast: number; coverage: number } {
  const sums = { error: 0, last: 0, inside: 0, count: 0 };
  for (const seed of seeds) {
    let model: Roughness | undefined;
    let [seen, lastUm] = [0, 0];
    for (const { at, readingUm, isWild } of gaugedParts(plant, seed)) {
      if (model && seen >= 5 && !isWild) {
        const { valueUm, levelUm2, noiseUm2, dof } = estimateRoughness(model, at);
        const errorUm = Math.abs(readingUm - valueUm);
        sums.error += errorUm ** 2;
        sums.last += (readingUm - lastUm) ** 2;
        sums.inside += Number(errorUm <= tQuantile(0.975, dof) * Math.sqrt(levelUm2 + noiseUm2));
        sums.count += 1;
      }
      if (model) learnRoughness(model, at, readingUm);
      else model = createRoughness(at, readingUm);
      if (!isWild) lastUm = readingUm;
      if (++seen >= readings) break;
    }
  }
  return {
    errorUm: Math.sqrt(sums.error / sums.count),
    againstLast: Math.sqrt(sums.error / sums.last),
    coverage: sums.inside / sums.count,
  };
}
