import { CHARACTERISTICS, isFormError, type Characteristic } from './characteristics';
import type { Tolerance } from './setup';
import type { TwinView, Verdict } from './twin-view';

/** Worst first. One that is in doubt, or still being learned, does not hide trouble with another. */
const VERDICTS: readonly (Verdict | 'unsure')[] = ['out', 'warning', 'unsure', 'ok', 'learning'];

/**
 * The share of its tolerance that a value uses: 1 on a limit. It counts from the middle of a
 * height's two limits, and otherwise from zero. Null where a single limit has zero outside it.
 */
export function toleranceUsed(
  characteristic: Characteristic,
  valueUm: number,
  { lower, upper }: Tolerance,
): number | null {
  if (!isFormError(characteristic) && lower !== undefined && upper !== undefined) {
    return Math.abs(2 * valueUm - lower - upper) / (upper - lower);
  }
  if (upper !== undefined) return upper > 0 ? Math.max(0, valueUm / upper) : null;
  return lower !== undefined && lower < 0 ? Math.max(0, valueUm / lower) : null;
}

/** Of those gauged, the one with the worst verdict, and then the most of its tolerance used. */
export function worstCharacteristic(views: TwinView['characteristics']): Characteristic | null {
  const ranked = CHARACTERISTICS.flatMap((name) => {
    const view = views[name];
    if (!view?.gauged) return [];
    const used = toleranceUsed(name, view.predicted.value, view.tolerance) ?? 0;
    return { name, rank: VERDICTS.indexOf(view.unsure ? 'unsure' : view.verdict), used };
  });
  return ranked.sort((a, b) => a.rank - b.rank || b.used - a.used)[0]?.name ?? null;
}
