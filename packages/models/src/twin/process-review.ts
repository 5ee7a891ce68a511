/** Gives the process monitor the estimator's beliefs, and the book the monitor's advice. */
import { isFormError, type Suggestion } from '@grindtwin/contracts';
import { offer } from '../advice';
import type { Estimates, ProcessMonitor } from '../process';
import { coolantGain, wornUm } from './estimator/explain';
import { estimateAt, toPrediction } from './predict';
import { toleranceView } from './setups';
import { presentMoment, type TwinState } from './state';

/** A review is costly, so a log with few messages gets fewer: one in so many, within these bounds. */
const REVIEW = { messages: 30, leastMs: 60_000, mostMs: 300_000 };

const KINDS = ['dress', 'feed', 'coolant', 'tilt'] as const;

/** Of the form errors that have been gauged. The monitor has no use for the height. */
export function formEstimates(state: TwinState): Estimates {
  const now = presentMoment(state);
  const estimates: Estimates = {};
  for (const track of state.tracks) {
    const { name, estimator } = track;
    if (!estimator || !isFormError(name)) continue;
    const predicted = toPrediction(state, name, estimateAt(state, track, now));
    estimates[name] = {
      gauged: estimator.gauged,
      predicted,
      tolerance: toleranceView(state.setups, name),
      causes: { wear: wornUm(estimator, now) },
      coolant_gain_um_per_c: coolantGain(estimator, now),
    };
  }
  return estimates;
}

/** To be called after every message. */
export function reviewProcess(
  state: TwinState,
  monitor: ProcessMonitor,
  changed: Suggestion[],
): void {
  const {
    processReview: last,
    conditions: { ts },
    book,
  } = state;
  last.messages += 1;
  if (ts - last.ts < (last.messages < REVIEW.messages ? REVIEW.mostMs : REVIEW.leastMs)) return;
  last.ts = ts;
  last.messages = 0;
  const proposals = monitor.advise(ts, formEstimates(state));
  for (const kind of KINDS) offer(book, ts, kind, proposals[kind], changed);
}
