/**
 * The logarithm of Ra as a sum of terms. The study has no law from the wheel to the part's
 * roughness, so the priors are wide. Unless a source is given they are chosen, not measured.
 */

/** What bears on the roughness of a part ground at one time. */
export interface RoughnessConditions {
  ts: number;
  partType: string;
  /** Counts the dresses, so that it tells one interval from another. */
  dresses: number;
  partsSinceDress: number;
  /** Since the dress. Zero with no sensor. */
  wearUm: number;
  /** The wear that one part causes, against one of the preset job. */
  workPerPart: number;
  /** Null if the dress stated none. It is then taken to be like the last. */
  dressFeedMmRev: number | null;
  dresserTipRadiusMm: number;
}

/** What the terms are measured from. */
export interface Reference {
  /** The first feed that was stated, and the last. */
  firstFeedMmRev: number | null;
  feedMmRev: number | null;
  workPerPart: number;
}

/** The places in the state. The part type's level, and what is this dress's own, come first. */
export const LEVEL = 0;
export const THIS_DRESS = 1;
const RIDGES = 2;
const RIDGES_SQUARED = 3;
const RIDGES_WORN = 4;
const WEAR = 5;
const LOAD = 6;
const FIRST_RISE = 7;

/**
 * The curve over an interval is straight between knots of work in equal ratios. So it can fall in
 * break-in and then rise, whether an interval is 50 parts or 50,000.
 */
const KNOTS = Array.from({ length: 23 }, (_, knot) => (knot === 0 ? 0 : 5 * 1.7 ** (knot - 1)));
export const STATES = FIRST_RISE + KNOTS.length - 1;
/** The change from one knot to the next, and how much the next change is like it. */
const RISE = { sd: 0.07, correlation: 0.8 };

/** Ridges lower than this are lost among the grains. */
const GRAIN_RELIEF_UM = 1;
/** The work, and the wear, by which a dress's pattern is taken to be half worn away. */
const PATTERN_WORK = 300;
const WEAR_SCALE_UM = 10;

/** Ra is first taken to go with the root of the feed, and so the fourth root of the ridges. */
export const PRIOR_MEAN: readonly number[] = Array.from({ length: STATES }, (_, state) =>
  state === RIDGES ? 0.25 : 0,
);
const PRIOR_SD: Partial<Record<number, number>> = {
  [LEVEL]: 1,
  [RIDGES]: 0.15,
  [RIDGES_SQUARED]: 0.04,
  [RIDGES_WORN]: 0.1,
  [WEAR]: 0.15,
  [LOAD]: 0.2,
};

export function priorCovariance(row: number, column: number): number {
  if (Math.min(row, column) >= FIRST_RISE)
    return RISE.sd ** 2 * RISE.correlation ** Math.abs(row - column);
  return row === column ? (PRIOR_SD[row] ?? 0) ** 2 : 0;
}

/** The ridges that a round diamond leaves on a flat face: the study's equation 2.13. */
export function ridgeHeightUm(feedMmRev: number, tipRadiusMm: number): number {
  return (1000 * feedMmRev ** 2) / (8 * tipRadiusMm);
}

export function workOf({ partsSinceDress, workPerPart }: RoughnessConditions): number {
  return partsSinceDress * workPerPart;
}

/** What each state is multiplied by. `feedFactor` asks what another feed would give. */
export function termsAt(
  reference: Reference,
  at: RoughnessConditions,
  feedFactor = 1,
): Float64Array {
  const work = workOf(at);
  const feedMmRev = at.dressFeedMmRev ?? reference.feedMmRev;
  const relief = (feed: number): number =>
    Math.log(GRAIN_RELIEF_UM + ridgeHeightUm(feed, at.dresserTipRadiusMm));
  const ridges =
    feedMmRev === null
      ? 2 * Math.log(feedFactor)
      : relief(feedFactor * feedMmRev) - relief(reference.firstFeedMmRev ?? feedMmRev);
  const terms = new Float64Array(STATES);
  terms[LEVEL] = terms[THIS_DRESS] = 1;
  terms[RIDGES] = ridges;
  terms[RIDGES_SQUARED] = ridges ** 2;
  terms[RIDGES_WORN] = (ridges * work) / (work + PATTERN_WORK);
  terms[WEAR] = Math.log1p(Math.max(0, at.wearUm) / WEAR_SCALE_UM);
  terms[LOAD] = Math.log(at.workPerPart / reference.workPerPart);
  for (let knot = 1; knot < KNOTS.length && work > KNOTS[knot - 1]!; knot++) {
    const from = KNOTS[knot - 1]!;
    terms[FIRST_RISE + knot - 1] = Math.min(1, (work - from) / (KNOTS[knot]! - from));
  }
  return terms;
}
