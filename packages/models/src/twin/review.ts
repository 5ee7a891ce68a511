/** Turns the present predictions into verdicts and advice. */
import { signalInfo, type MachineSettings, type Suggestion } from '@grindtwin/contracts';
import { adviseGauging, adviseOffset, offer, openSuggestion, type SizeOutlook } from '../advice';
import { isUntested } from '../grinding';
import { isGrinding } from './conditions';
import type { Estimate } from './estimator/estimate';
import { signalBeyondLearned } from './estimator/explain';
import type { Moment } from './moment';
import { momentAhead } from './outlook';
import { estimateAt, estimateNow, gaugedOnPart, gaugingsNeeded, riskOf } from './predict';
import { fittedSurfaces, toleranceOf } from './setups';
import { presentMoment, type Track, type TwinState } from './state';
import { createJudgement, judge } from './verdict';

/** Between gaugings and events, things change too slowly to look more often. */
const REVIEW_MS = 15_000;
const TREND_MS = 90_000;
/** How far ahead a verdict and the size advice look. */
const SOON_S = 600;
/** Size advice goes on this far into a pause, so that grinding can resume on size. */
const PAUSE_MS = 1_800_000;

/** In words for the operator. Null within the conditions that the twin has learned. */
export function whyExtrapolating(
  state: TwinState,
  { estimator }: Track,
  now: Moment,
): string | null {
  if (!estimator) return null;
  const { setupKey } = now.standing;
  if (setupKey !== estimator.anchor.setupKey && !estimator.setups.has(setupKey)) {
    const fitted = fittedSurfaces(state.setups);
    return isUntested(state.setups.current, fitted)
      ? `No part has been gauged with this set-up, and it is outside the ${fitted ? 'fitted' : 'published'} trials`
      : 'No part has been gauged with this set-up';
  }
  const signal = signalBeyondLearned(estimator, now, state.conditions.channels);
  return signal && `${signalInfo(signal).label} is outside the range in which parts were gauged`;
}

export function review(state: TwinState, settings: MachineSettings, changed: Suggestion[]): void {
  const { conditions, tracks, book } = state;
  if (conditions.ts - state.reviewedTs < REVIEW_MS) return;
  state.reviewedTs = conditions.ts;
  const now = presentMoment(state);
  const isPaused = now.ts - conditions.parts.lastTs < PAUSE_MS;
  let soon: Moment | undefined;
  let outlook: SizeOutlook | null = null;
  for (const track of tracks) {
    if (!track.estimator) continue;
    const estimate = estimateNow(state, track, now);
    const { trend } = track;
    if (now.ts - trend.ts >= TREND_MS) {
      soon ??= momentAhead(state, now, SOON_S);
      trend.umPerS = (estimateAt(state, track, soon, 0).valueUm - estimate.valueUm) / SOON_S;
      trend.ts = now.ts;
    }
    const later = { ...estimate, valueUm: estimate.valueUm + trend.umPerS * SOON_S };
    const tolerance = toleranceOf(state.setups, track.name);
    if (gaugingsNeeded(track, now) > 0) track.judgement = createJudgement();
    else {
      const [riskNow, riskSoon] = [
        riskOf(estimate, tolerance, track.name),
        riskOf(later, tolerance, track.name),
      ];
      judge(track.judgement, now.ts, riskNow, riskSoon);
    }
    if (track.name === 'height_dev_um' && (isGrinding(conditions) || isPaused)) {
      outlook = sizeOutlook(state, track, now, estimate);
    }
  }
  const offset =
    outlook && adviseOffset(outlook, settings.quill_step_um, openSuggestion(book, 'offset'));
  offer(book, now.ts, 'offset', offset, changed);
  offer(
    book,
    now.ts,
    'gauge',
    outlook && isGrinding(conditions)
      ? adviseGauging(outlook, openSuggestion(book, 'gauge'))
      : null,
    changed,
  );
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
    gauged: gaugedOnPart(track, now),
    isLearning: gaugingsNeeded(track, now) > 0,
    usualChangeUm: Math.sqrt(track.estimator?.screen.changeUm2 ?? 0),
    extrapolating: whyExtrapolating(state, track, now),
    suspectUm: track.estimator?.screen.suspectUm ?? 0,
    justDressed: state.wear.dressTs >= (track.estimator?.anchor.ts ?? Infinity),
  };
}
