/** What the four errors of one real part must have in common. */

/**
 * Each row times (parallelism, flatness, runout, perpendicularity) is at most zero. A face's range
 * holds its unevenness and its slope, and is at most their sum. Parallelism holds the unevenness of
 * one face, and at most the slopes of both.
 */
const BOUNDS = [
  [-1, 1, 0, 0],
  [0, 1, -1, 0],
  [0, 0, -1, 1],
  [0, -1, 1, -1],
  [1, 0, -2, 0],
  [1, -1, 0, -2],
] as const;

const MOST_ROUNDS = 50;
const WITHIN_UM = 1e-4;

function excessUm(bound: readonly number[], valuesUm: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < bound.length; i++) sum += bound[i]! * valuesUm[i]!;
  return sum;
}

/**
 * By how much gauged errors break each bound. Plants define them in their own ways, such as runout
 * on a smaller circle, and what their gauges show is not to be overruled.
 */
export function slackOf(valuesUm: readonly number[], isGauged: readonly boolean[]): number[] {
  return BOUNDS.map((bound) =>
    bound.every((weight, error) => weight === 0 || isGauged[error])
      ? Math.max(0, excessUm(bound, valuesUm))
      : 0,
  );
}

/** Moves four errors to within the bounds, each in proportion to its freedom. */
export function reconcile(
  valuesUm: number[],
  freedom: readonly number[],
  slackUm: readonly number[],
): void {
  for (let round = 0, moved = true; moved && round < MOST_ROUNDS; round++) {
    moved = false;
    for (let index = 0; index < BOUNDS.length; index++) {
      const bound = BOUNDS[index]!;
      const overUm = excessUm(bound, valuesUm) - (slackUm[index] ?? 0);
      if (overUm <= WITHIN_UM) continue;
      moved = true;
      const total = bound.reduce<number>(
        (sum, weight, i) => sum + weight * weight * freedom[i]!,
        0,
      );
      bound.forEach((weight, i) => {
        valuesUm[i] = Math.max(0, valuesUm[i]! - (overUm * weight * freedom[i]!) / total);
      });
    }
  }
}
