/** Asks for a part to be gauged out of turn, when one reading would tell the twin much. */
import type { Suggestion } from '@grindtwin/contracts';
import type { Proposal } from './proposal';
import { microns, type SizeOutlook } from './size-outlook';

/** The twin is unsure once two standard deviations take this share of the room to either limit. */
const UNSURE_SHARE = { opens: 0.7, stays: 0.5 };

function reasonToGauge(outlook: SizeOutlook, isOpen: boolean): string | null {
  const { suspectUm, extrapolating, levelSdUm, noiseSdUm, tolerance, valueUm } = outlook;
  if (suspectUm !== 0) {
    const side = suspectUm > 0 ? 'higher' : 'lower';
    return `The last part read ${microns(suspectUm)} ${side} than expected. That may be dirt under the probe, or a real step.`;
  }
  if (extrapolating) return `${extrapolating}.`;
  const { lower, upper } = tolerance;
  const roomUm =
    lower !== undefined && upper !== undefined
      ? (upper - lower) / 2
      : Math.abs((upper ?? lower ?? 0) - valueUm);
  const isUnsure = 2 * levelSdUm > roomUm * (isOpen ? UNSURE_SHARE.stays : UNSURE_SHARE.opens);
  // Where the gauge is rougher than the twin is unsure, one more reading would not help.
  if (!isUnsure || levelSdUm < noiseSdUm || outlook.isLearning) return null;
  return `The twin knows the height only to within ${microns(2 * levelSdUm)}, which is too rough for this tolerance.`;
}

export function adviseGauging(outlook: SizeOutlook, open: Suggestion | null): Proposal | null {
  const reason = reasonToGauge(outlook, open !== null);
  if (reason === null) return null;
  if (open && outlook.suspectUm === 0) return open;
  return {
    kind: 'gauge',
    action: 'Gauge the height of the next part.',
    reason,
    effect: 'The twin will then know where the size is, and whether to correct it.',
    urgent: outlook.suspectUm !== 0,
  };
}
