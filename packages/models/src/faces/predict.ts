/** What the hypotheses together expect of a part. Nothing here changes the model. */
import { FACE_ERRORS } from '@grindtwin/contracts';
import { covarianceWithFew, dot, meanOf, varianceOf } from '../statistics/gaussian';
import { angleWeights, mismatchAfterMm, type Change } from './change';
import type { FaceConditions } from './conditions';
import { dofOf, noiseUm2 } from './gauge';
import { reconcile } from './geometry';
import { changeTo, gaugesOf, type FaceModel } from './model';
import { dipUm, responseOf, slopeUm } from './response';
import { LEVER, STATES, type Hypothesis } from './states';

/** Points of a standard normal, for means over the angle. Even steps suit the corner at zero. */
const NODES = Array.from({ length: 13 }, (_, index) => (index - 6) * 0.6);
const DENSITIES = NODES.map((z) => Math.exp(-0.5 * z * z));
const NODE_WEIGHTS = DENSITIES.map((density) => density / DENSITIES.reduce((a, b) => a + b));

/** An error that was never gauged gives way to the others this much more readily. */
const UNGAUGED_FREEDOM = 1e4;

/** A Student's t belief about one error of one part. */
export interface FaceEstimate {
  valueUm: number;
  /** Of the machine's level, and of one reading about that level. */
  levelUm2: number;
  noiseUm2: number;
  dof: number;
  /** How much of the value comes from the angle of the heads. */
  angleUm: number;
}

const angle = new Float64Array(STATES);
const withAngle = new Float64Array(STATES);

/** The mean and variance of some channels, over all hypotheses. */
export function expectChannels(
  hypotheses: readonly Hypothesis[],
  change: Change,
  channels: readonly number[],
): Pick<FaceEstimate, 'valueUm' | 'levelUm2' | 'angleUm'>[] {
  const sums = channels.map(() => ({ valueUm: 0, angleUm: 0, squareUm2: 0 }));
  for (const hypothesis of hypotheses) {
    const { mean, weight } = hypothesis;
    const meanMm = meanOf(hypothesis, angleWeights(hypothesis, change, angle));
    const varianceMm2 = covarianceWithFew(hypothesis, angle, withAngle) + change.angleDoubtMm2;
    const sdMm = Math.sqrt(varianceMm2) || 1e-9;
    channels.forEach((channel, index) => {
      const response = responseOf(hypothesis, change, channel);
      const { level, shareState, roundingState } = response;
      const [share, rounding] = [mean[shareState]!, mean[roundingState]!];
      let [meanSlope, meanDip, squareUm2, perSd] = [0, 0, 0, 0];
      for (let node = 0; node < NODES.length; node++) {
        const angleMm = meanMm + sdMm * NODES[node]!;
        const slope = slopeUm(response, angleMm);
        const dip = dipUm(response, angleMm, slope);
        const [nodeWeight, partUm] = [NODE_WEIGHTS[node]!, share * slope + rounding * dip];
        meanSlope += nodeWeight * slope;
        meanDip += nodeWeight * dip;
        squareUm2 += nodeWeight * partUm * partUm;
        perSd += nodeWeight * partUm * NODES[node]!;
      }
      const partUm = share * meanSlope + rounding * meanDip;
      const valueUm = meanOf(hypothesis, level) + response.shiftUm + partUm;
      level[shareState] = meanSlope;
      level[roundingState] = meanDip;
      const varianceUm2 =
        Math.max(0, squareUm2 - partUm * partUm) +
        varianceOf(hypothesis, level) +
        (2 * perSd * dot(withAngle, level)) / sdMm;
      sums[index]!.angleUm += weight * partUm;
      sums[index]!.valueUm += weight * valueUm;
      sums[index]!.squareUm2 +=
        weight * (Math.max(0, varianceUm2) + response.doubtUm2 + valueUm * valueUm);
    });
  }
  return sums.map(({ valueUm, angleUm, squareUm2 }) => ({
    valueUm,
    angleUm,
    levelUm2: Math.max(1e-6, squareUm2 - valueUm * valueUm),
  }));
}

/** The mean of something over the hypotheses. */
export function expected({ hypotheses }: FaceModel, of: (one: Hypothesis) => number): number {
  return hypotheses.reduce((sum, hypothesis) => sum + hypothesis.weight * of(hypothesis), 0);
}

export const ERROR_CHANNELS = FACE_ERRORS.map((_, error) => error);

/** In the order of `FACE_ERRORS`, and within what geometry allows. */
export function predictFaces(model: FaceModel, conditions: FaceConditions): FaceEstimate[] {
  const levels = expectChannels(model.hypotheses, changeTo(model, conditions), ERROR_CHANNELS);
  const gauges = gaugesOf(model, conditions.partType);
  const valuesUm = levels.map(({ valueUm }) => Math.max(0, valueUm));
  const freedom = levels.map(
    ({ levelUm2 }, error) => levelUm2 * (gauges[error]!.gauged > 0 ? 1 : UNGAUGED_FREEDOM),
  );
  reconcile(valuesUm, freedom, model.slackUm);
  return levels.map(({ levelUm2, angleUm }, error) => ({
    valueUm: valuesUm[error]!,
    angleUm,
    levelUm2,
    noiseUm2: noiseUm2(gauges[error]!, valuesUm[error]!),
    dof: dofOf(gauges[error]!),
  }));
}

export interface AngleEstimate {
  /** How far the heads stand from their best, either way, and its deviation. */
  sizeMm: number;
  sizeSdMm: number;
  /** Positive for too much gamma. Near zero while the direction is open. */
  signedMm: number;
  /** How far they have turned since the band was dressed, either way. */
  mismatchMm: number;
  /** The angle that 1 mm of tilt makes, either way. */
  lever: number;
}

export function predictAngle(model: FaceModel, conditions: FaceConditions): AngleEstimate {
  const change = changeTo(model, conditions);
  let [sizeMm, squareMm2, signedMm, mismatchMm, lever] = [0, 0, 0, 0, 0];
  for (const hypothesis of model.hypotheses) {
    const { weight, mean } = hypothesis;
    const meanMm = meanOf(hypothesis, angleWeights(hypothesis, change, angle));
    const varianceMm2 = varianceOf(hypothesis, angle) + change.angleDoubtMm2;
    NODES.forEach((z, node) => {
      sizeMm += weight * NODE_WEIGHTS[node]! * Math.abs(meanMm + z * Math.sqrt(varianceMm2));
    });
    squareMm2 += weight * (meanMm * meanMm + varianceMm2);
    signedMm += weight * meanMm * Math.sign(mean[LEVER]!);
    mismatchMm += weight * Math.abs(mismatchAfterMm(hypothesis, change));
    lever += weight * Math.abs(mean[LEVER]!);
  }
  const sizeSdMm = Math.sqrt(Math.max(0, squareMm2 - sizeMm * sizeMm));
  return { sizeMm, sizeSdMm, signedMm, mismatchMm, lever };
}

/** With this much of the expected angle on one side, the other has a chance of about 1 in 10. */
const SURE_SHARE = 0.8;

export function isDirectionKnown({ signedMm, sizeMm }: AngleEstimate): boolean {
  return Math.abs(signedMm) > SURE_SHARE * sizeMm;
}
