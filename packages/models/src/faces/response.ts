/** What a gauge reads on a part, for a given angle of the heads. */
import { FACE_ERRORS } from '@grindtwin/contracts';
import type { Gaussian } from '../statistics/gaussian';
import { floorAfter, mismatchAfterMm, type Change } from './change';
import {
  BAND_FLATNESS,
  blockOf,
  FEED_GAIN,
  FLOOR,
  LEAN,
  ROUNDING,
  SHARE,
  STATES,
  WEAR_GAIN,
} from './states';

/**
 * What can be read. The unsigned errors come first, in the order of `FACE_ERRORS`. Then come the
 * rises of the faces on an oriented trace, which are signed: their sum, and twice one alone.
 */
export const CHANNELS = [...FACE_ERRORS, 'both_faces', 'left_face', 'right_face'] as const;
export type Channel = (typeof CHANNELS)[number];

const FLATNESS = FACE_ERRORS.indexOf('flatness_um');
/** No face has a sharper corner at the best angle than this: the angle wavers from part to part. */
const CORNER_UM = 0.1;
const LEAST_ROUNDED_UM = 0.5;
/** The study's feed, from which the feed's effect is counted. */
const REFERENCE_FEED_M_MIN = 0.78;

/** A reading is `level · state + shiftUm + share × slope(angle) + rounding × dip(angle)`. */
export interface Response {
  level: Float64Array;
  shiftUm: number;
  /** The variance that the change has added to the level. */
  doubtUm2: number;
  shareState: number;
  roundingState: number;
  umPerMm: number;
  /** The floor that the angle's part is rounded with. NaN for a signed reading. */
  roundedUm: number;
}

/** Its `level` holds only until the next call. */
const level = new Float64Array(STATES);

export function responseOf(belief: Gaussian, change: Change, channel: number): Response {
  const { sensitivity, wearUm, feedMMin } = change.to;
  const name = FACE_ERRORS[channel];
  // A signed reading borrows the share of parallelism, which is 1.
  const block = blockOf(name ? channel : 0);
  const [shareState, roundingState] = [block + SHARE, block + ROUNDING];
  level.fill(0);
  if (!name) {
    const side = CHANNELS[channel];
    level[LEAN] = side === 'left_face' ? 2 : side === 'right_face' ? -2 : 0;
    const umPerMm = 2 * sensitivity.riseUmPerMm;
    return { level, shiftUm: 0, doubtUm2: 0, shareState, roundingState, umPerMm, roundedUm: NaN };
  }
  const { kept, shiftUm, doubtUm2 } = floorAfter(belief, change, channel);
  level[block + FLOOR] = kept;
  level[block + WEAR_GAIN] = wearUm;
  level[block + FEED_GAIN] = Math.log(feedMMin / REFERENCE_FEED_M_MIN);
  if (channel === FLATNESS) {
    const mismatchMm = Math.abs(mismatchAfterMm(belief, change));
    level[BAND_FLATNESS] = sensitivity.umPerMm.parallelism_um * mismatchMm;
  }
  const roundedUm = Math.max(LEAST_ROUNDED_UM, kept * belief.mean[block + FLOOR]! + shiftUm);
  const umPerMm = sensitivity.umPerMm[name];
  return { level, shiftUm, doubtUm2, shareState, roundingState, umPerMm, roundedUm };
}

/** The angle's part of a reading, were it simply added to the floor. */
export function slopeUm({ umPerMm, roundedUm }: Response, angleMm: number): number {
  const um = umPerMm * angleMm;
  return Number.isNaN(roundedUm) ? um : Math.sqrt(um * um + CORNER_UM ** 2) - CORNER_UM;
}

/** How much less it is, as a negative number, where the two add as squares. */
export function dipUm({ umPerMm, roundedUm }: Response, angleMm: number, slope: number): number {
  if (Number.isNaN(roundedUm)) return 0;
  const um = umPerMm * angleMm;
  return Math.sqrt(um * um + roundedUm * roundedUm) - roundedUm - slope;
}
