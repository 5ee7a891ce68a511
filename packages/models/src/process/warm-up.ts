import { SETTLED_SHARE, SPINDLE_LAG_S, timeToSettleS } from '../grinding';
import { LONG_SILENCE_MS } from './activity';

export interface WarmUp {
  /** 0 for spindles at shop temperature, 1 once they have settled. */
  warmth: number;
  ts: number | null;
  spindleC: number | null;
  airC: number | null;
}

/** A spindle this close to the shop air has not been running. */
const COLD_WITHIN_C = 3;
/** A spindle that lost less than this in a silence kept running: only the data stopped. */
const COOLED_BY_C = 1.5;

/** With nothing to show otherwise, a machine that is first heard of counts as warm. */
export function newWarmUp(): WarmUp {
  return { warmth: 1, ts: null, spindleC: null, airC: null };
}

export function followWarmUp(
  warmUp: WarmUp,
  ts: number,
  running: boolean,
  spindleC: number | undefined,
  airC: number | undefined,
): void {
  const stepMs = ts - (warmUp.ts ?? ts);
  const knewBoth = warmUp.spindleC !== null && warmUp.airC !== null;
  const stayedWarm = (spindleC ?? -Infinity) > (warmUp.spindleC ?? Infinity) - COOLED_BY_C;
  const heated = running && (stepMs <= LONG_SILENCE_MS || stayedWarm);
  warmUp.warmth += (Number(heated) - warmUp.warmth) * -Math.expm1(-stepMs / 1000 / SPINDLE_LAG_S);
  warmUp.ts = ts;
  warmUp.spindleC = spindleC ?? warmUp.spindleC;
  warmUp.airC = airC ?? warmUp.airC;
  if (!knewBoth && (warmUp.spindleC ?? NaN) - (warmUp.airC ?? NaN) < COLD_WITHIN_C) {
    warmUp.warmth = 0;
  }
}

/** The running time until the spindles have settled. */
export function warmUpLeftS({ warmth }: WarmUp): number {
  return timeToSettleS(1 - warmth, SETTLED_SHARE, SPINDLE_LAG_S);
}
