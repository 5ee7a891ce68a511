/** A Kalman filter on the logarithm of Ra. A gauge's noise adds to Ra itself, so it is iterated. */
import { LEVEL, PRIOR_MEAN, priorCovariance, STATES, THIS_DRESS } from './terms';

export interface Filter {
  /** Multiplies the variances by which dresses differ and the level wanders. */
  processNoise: number;
  logWeight: number;
  mean: Float64Array;
  covariance: Float64Array;
  /** Of a reading at `NOISE_AT_UM`. */
  noiseUm2: number;
}

/** How a part differs from the last one learned from. Variances are of the logarithm. */
export interface Change {
  terms: number[];
  levelShift: number;
  /** Known doubt of the level, such as that of another part type. */
  levelDoubt: number;
  /** These two are multiplied by the filter's process noise. */
  levelWander: number;
  dressWander: number;
  /** The part is of another dress, so what was this dress's own does not hold for it. */
  otherDress: boolean;
}

/** Scatter grows with the roughness. Its variance is taken in proportion, and is kept for this Ra. */
const NOISE_AT_UM = 0.3;
/** A stylus gauge repeats to some hundredths, and shows no finer than the least. */
const NOISE_SD_UM = { prior: 0.025, least: 0.003 };
const GAUSS_NEWTON_STEPS = 4;

export function createFilter(processNoise: number, readingUm: number): Filter {
  const mean = Float64Array.from(PRIOR_MEAN);
  mean[LEVEL] = Math.log(readingUm);
  const covariance = Float64Array.from({ length: STATES * STATES }, (_, place) =>
    priorCovariance(Math.floor(place / STATES), place % STATES),
  );
  return { processNoise, logWeight: 0, mean, covariance, noiseUm2: NOISE_SD_UM.prior ** 2 };
}

export function noiseUm2At({ noiseUm2 }: Filter, valueUm: number): number {
  return (noiseUm2 * valueUm) / NOISE_AT_UM;
}

export function expectedLog({ mean }: Filter, { terms, levelShift, otherDress }: Change): number {
  let sum = levelShift - (otherDress ? mean[THIS_DRESS]! : 0);
  for (let state = 0; state < STATES; state++) sum += mean[state]! * terms[state]!;
  return sum;
}

/** Each state's covariance with the sum of the terms, and that sum's variance. */
function project({ covariance }: Filter, terms: number[]): { with: number[]; variance: number } {
  const along = new Array<number>(STATES).fill(0);
  for (let row = 0; row < STATES; row++) {
    const term = terms[row]!;
    if (term === 0) continue;
    for (let column = 0; column < STATES; column++)
      along[column]! += term * covariance[row * STATES + column]!;
  }
  return {
    with: along,
    variance: along.reduce((sum, value, state) => sum + value * terms[state]!, 0),
  };
}

function heldTerms({ terms, otherDress }: Change): number[] {
  return otherDress ? terms.with(THIS_DRESS, 0) : terms;
}

function addedVariance({ processNoise }: Filter, change: Change): number {
  return change.levelDoubt + processNoise * (change.levelWander + change.dressWander);
}

export function logVariance(filter: Filter, change: Change): number {
  return project(filter, heldTerms(change)).variance + addedVariance(filter, change);
}

/** Makes a change part of the state, and returns the change that is then left: none. */
export function advance(filter: Filter, change: Change): Change {
  const { mean, covariance, processNoise } = filter;
  if (change.otherDress) {
    mean[THIS_DRESS] = 0;
    for (let state = 0; state < STATES; state++)
      covariance[THIS_DRESS * STATES + state] = covariance[state * STATES + THIS_DRESS] = 0;
  }
  mean[LEVEL]! += change.levelShift;
  covariance[LEVEL * STATES + LEVEL]! += change.levelDoubt + processNoise * change.levelWander;
  covariance[THIS_DRESS * STATES + THIS_DRESS]! += processNoise * change.dressWander;
  const { terms } = change;
  return { terms, levelShift: 0, levelDoubt: 0, levelWander: 0, dressWander: 0, otherDress: false };
}

/** Whatever is left of `change` counts as noise. `noiseGain` is this reading's share in the noise. */
export function update(filter: Filter, change: Change, readingUm: number, noiseGain: number): void {
  const { mean, covariance } = filter;
  const projected = project(filter, heldTerms(change));
  const variance = projected.variance + addedVariance(filter, change);
  const before = expectedLog(filter, change);
  const noiseUm2 = noiseUm2At(filter, Math.exp(before));

  // From the higher of the two, the steps on an exponential do not overshoot.
  let after = Math.max(before, Math.log(readingUm));
  let [innovation, total] = [0, 0];
  for (let step = 0; step < GAUSS_NEWTON_STEPS; step++) {
    const valueUm = Math.exp(after);
    innovation = after - before + (readingUm - valueUm) / valueUm;
    total = variance + noiseUm2 / valueUm ** 2;
    after = before + (variance / total) * innovation;
  }
  for (let row = 0; row < STATES; row++) {
    mean[row]! += (projected.with[row]! * innovation) / total;
    for (let column = 0; column < STATES; column++)
      covariance[row * STATES + column]! -=
        (projected.with[row]! * projected.with[column]!) / total;
  }

  // The expected square of this reading's noise, now that it has been seen.
  const valueUm = Math.exp(after);
  const squareUm2 = (readingUm - valueUm) ** 2 + (noiseUm2 * variance) / total;
  const seenUm2 = (squareUm2 * filter.noiseUm2) / noiseUm2;
  filter.noiseUm2 = Math.max(
    NOISE_SD_UM.least ** 2,
    filter.noiseUm2 + noiseGain * (seenUm2 - filter.noiseUm2),
  );
}
