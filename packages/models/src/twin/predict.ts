import {
  isFormError,
  type Characteristic,
  type Prediction,
  type Tolerance,
} from '@grindtwin/contracts';
import { estimateOver, type Estimate } from './estimator/estimate';
import { passageTo } from './estimator/passage';
import { studentTail, t95 } from '../statistics/student';
import { COOLANT_SHARES, publishedCoolantGain } from './estimator/terms';
import { blockOf } from './features';
import type { Moment } from './moment';
import { toleranceOf } from './setups';
import type { Track, TwinState } from './state';

/** Readings of a part type before the twin judges it. */
const LEARNING_GAUGINGS = 5;
/** The variance is reused for a share of the time since the last gauging, within these bounds. */
const REUSE = { share: 0.25, leastMs: 5000, mostMs: 45_000 };

/** Before any gauging. A machine can be far off size, and the study's form errors reach 20 µm. */
const UNGAUGED_SD_UM = { height: 25, form: 10 };

/** What the published coolant gain makes of the change since the first part. */
export function publishedCoolantUm(state: TwinState, name: Characteristic, moment: Moment): number {
  const gain = publishedCoolantGain(name, moment.standing.diameterMm);
  if (gain === 0) return 0;
  const channel = state.conditions.signals.get('coolant_temp_c')?.channel ?? -1;
  const block = blockOf(channel);
  const { start } = state;
  if (channel < 0 || !start || block >= Math.min(start.features.length, moment.features.length))
    return 0;
  let changeC = 0;
  for (let lag = 0; lag < COOLANT_SHARES.length; lag++) {
    changeC +=
      COOLANT_SHARES[lag]! * (moment.features[block + lag]! - start.features[block + lag]!);
  }
  return changeC * gain;
}

/** The machine is taken to have been set up in the middle of its tolerance. */
function ungaugedEstimate(state: TwinState, name: Characteristic, moment: Moment): Estimate {
  const isForm = isFormError(name);
  const { standing } = moment;
  const first = state.start?.standing ?? standing;
  const { lower = isForm ? 0 : -Infinity, upper = Infinity } = toleranceOf(state.setups, name);
  const middleUm = Number.isFinite(upper - lower) ? (lower + upper) / 2 : 0;
  // A plant that gauges on its own makes offsets to stay on size, not to leave it.
  const movedUm = publishedCoolantUm(state, name, moment);
  return {
    valueUm: middleUm + standing.surfaceUm[name] - first.surfaceUm[name] + movedUm,
    levelUm2: (isForm ? UNGAUGED_SD_UM.form : UNGAUGED_SD_UM.height) ** 2,
    noiseUm2: 0,
    dof: 30,
    movedUm,
  };
}

/** Changes no state. `levelUm2` spares the work on the variance, where it is already known. */
export function estimateAt(
  state: TwinState,
  track: Track,
  moment: Moment,
  levelUm2?: number,
): Estimate {
  const { estimator } = track;
  if (!estimator) return ungaugedEstimate(state, track.name, moment);
  const passage = passageTo(estimator, moment, state.conditions.channels);
  const estimate = estimateOver(estimator, passage, moment, levelUm2);
  if (levelUm2 === undefined) estimate.levelUm2 *= estimator.calibration;
  estimate.noiseUm2 *= estimator.calibration;
  return estimate;
}

/** For the present moment, reusing a recent variance. */
export function estimateNow(state: TwinState, track: Track, now: Moment): Estimate {
  const { recent } = track;
  const sinceGaugingMs = now.ts - (track.estimator?.anchor.ts ?? now.ts);
  const reuseMs = Math.min(REUSE.mostMs, Math.max(REUSE.leastMs, REUSE.share * sinceGaugingMs));
  if (now.ts - recent.ts < reuseMs) return estimateAt(state, track, now, recent.levelUm2);
  const estimate = estimateAt(state, track, now);
  recent.ts = now.ts;
  recent.levelUm2 = estimate.levelUm2;
  return estimate;
}

/** The chance that a reading falls outside a tolerance. */
export function riskOf(
  { valueUm, levelUm2, noiseUm2, dof }: Estimate,
  { lower, upper }: Tolerance,
  name: Characteristic,
): number {
  const sdUm = Math.sqrt(levelUm2 + noiseUm2);
  const above = upper === undefined ? 0 : studentTail((upper - valueUm) / sdUm, dof);
  const cannotBeBelow = lower === undefined || (lower <= 0 && isFormError(name));
  return Math.min(1, above + (cannotBeBelow ? 0 : studentTail((valueUm - lower) / sdUm, dof)));
}

export function toPrediction(
  state: TwinState,
  name: Characteristic,
  estimate: Estimate,
): Prediction {
  const leastUm = isFormError(name) ? 0 : -Infinity;
  const value = Math.max(leastUm, estimate.valueUm);
  const halfWidthUm = t95(estimate.dof) * Math.sqrt(estimate.levelUm2 + estimate.noiseUm2);
  return {
    value,
    low: Math.max(leastUm, value - halfWidthUm),
    high: value + halfWidthUm,
    p_out: riskOf(estimate, toleranceOf(state.setups, name), name),
  };
}

export function gaugedOnPart({ estimator }: Track, { standing }: Moment): number {
  if (!estimator) return 0;
  if (standing.partType === estimator.anchor.partType) return estimator.gaugedOnPart;
  return estimator.setups.get(standing.setupKey)?.gauged ?? 0;
}

export function gaugingsNeeded(track: Track, moment: Moment): number {
  return Math.max(0, LEARNING_GAUGINGS - gaugedOnPart(track, moment));
}
