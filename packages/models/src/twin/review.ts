/** Turns the present predictions into verdicts and advice. */
import { isFormError, type MachineSettings, type Suggestion } from '@grindtwin/contracts';
import { adviseGauging, adviseOffset, offer, openSuggestion, type SizeOutlook } from '../advice';
import { isGrinding } from './conditions';
import type { Estimate } from './estimator/estimate';
import { whyExtrapolating } from './explain';
import type { Moment } from './moment';
import { momentAhead } from './outlook';
import {
  estimatesAt,
  estimatesNow,
  gaugedInAll,
  gaugedOnPart,
  gaugingsNeeded,
  riskOf,
  type Estimates,
} from './predict';
import { toleranceOf } from './setups';
import { presentMoment, type Track, type TwinState } from './state';
import { createJudgement, judge } from './verdict';

/** Between gaugings and events, things change too slowly to look more often. */
const REVIEW_MS = 15_000;
const TREND_MS = 90_000;
/** How far ahead a verdict and the size advice look. */
const SOON_S = 600;
/** Size advice goes on this far into a pause, so that grinding can resume on size. */
const PAUSE_MS = 1_800_000;
/** A form error that this many readings put well over its limit is out, even while it is being learned. */
const PLAINLY_OUT = { risk: 0.75, readings: 2 };

export function review(state: TwinState, settings: MachineSettings, changed: Suggestion[]): void {
  const { conditions, tracks, book } = state;
  if (conditions.ts - state.reviewedTs < REVIEW_MS) return;
  state.reviewedTs = conditions.ts;
  const now = presentMoment(state);
  const isPaused = now.ts - conditions.parts.lastTs < PAUSE_MS;
  const estimateOf = estimatesNow(state, now);
  let soon: Estimates | undefined;
  let outlook: SizeOutlook | null = null;
  for (const track of tracks) {
    if (gaugedInAll(state, track.name) === 0) continue;
    const estimate = estimateOf(track.name);
    const { trend } = track;
    if (now.ts - trend.ts >= TREND_MS) {
      soon ??= estimatesAt(state, momentAhead(state, now, SOON_S), 0);
      trend.umPerS = (soon(track.name).valueUm - estimate.valueUm) / SOON_S;
      trend.ts = now.ts;
    }
    const later = { ...estimate, valueUm: estimate.valueUm + trend.umPerS * SOON_S };
    const tolerance = toleranceOf(state.setups, track.name);
    const riskNow = riskOf(estimate, tolerance, track.name);
    const isPlainlyOut =
      isFormError(track.name) &&
      riskNow > PLAINLY_OUT.risk &&
      gaugedOnPart(state, track.name, now) >= PLAINLY_OUT.readings;
    if (gaugingsNeeded(state, track.name, now) > 0 && !isPlainlyOut)
      track.judgement = createJudgement();
    else judge(track.judgement, now.ts, riskNow, riskOf(later, tolerance, track.name));
    if (track.name === 'height_dev_um' && (isGrinding(conditions) || isPaused)) {
      outlook = sizeOutlook(state, track, now, estimate);
    }
  }
  const offset =
    outlook && adviseOffset(outlook, settings.quill_step_um, openSuggestion(book, 'offset'));
  offer(book, now.ts, 'offset', offset, changed);
  const open = openSuggestion(book, 'gauge');
  const forHeight = outlook && adviseGauging(outlook, open?.characteristic ? null : open);
  const gauge = state.faces?.advice.gauge ?? forHeight;
  offer(book, now.ts, 'gauge', isGrinding(conditions) ? gauge : null, changed);
}

function sizeOutlook(state: TwinState, track: Track, now: Moment, estimate: Estimate): SizeOutlook {
  return {
    valueUm: estimate.valueUm,
    levelSdUm: Math.sqrt(estimate.levelUm2),
    noiseSdUm: Math.sqrt(estimate.noiseUm2),
    dof: estimate.dof,
    driftUmPerS: track.trend.umPerS,
    tolerance: toleranceOf(state.setups, track.name),
    isDefaultTolerance: state.setups.current.tolerances?.[track.name] === undefined,
    gauged: gaugedOnPart(state, track.name, now),
    isLearning: gaugingsNeeded(state, track.name, now) > 0,
    usualChangeUm: Math.sqrt(state.height?.screen.changeUm2 ?? 0),
    extrapolating: whyExtrapolating(state, now),
    suspectUm: state.height?.screen.suspectUm ?? 0,
    justDressed: state.wear.dressTs >= (state.height?.anchor.ts ?? Infinity),
  };
}
