/**
 * The terms of the height's model: which features it has a gain for, and what is expected of
 * each gain before any part is gauged.
 */
import type { Channel } from '../conditions';
import {
  BLIND_S,
  blockOf,
  CUTTING_KW,
  DRESSES,
  isLoad,
  LAGS_S,
  PARTS_SINCE_DRESS,
  WEAR_UM,
  type ChannelKind,
} from '../features';

/** Ranges below these say little of how far a feature will go. */
const LEAST_RANGE: Record<ChannelKind, number> = {
  activity: 1,
  coolant: 2,
  temperature: 2,
  power: 2,
  speed: 1000,
};

const LEAST_PARTS = 200;

/** Prior variances of a term's effect over its range, beside that of a lagged load. */
const UNLAGGED_WEIGHT = 0.5;
const ACTIVITY_WEIGHT = 0.1;
const PARTS_WEIGHT = 0.3;
/** The same per unit of the feature. */
const WEAR_SHARE = 0.002;

export type Cause = 'coolant' | 'other_heat' | 'wear';

export interface Term {
  feature: number;
  /** -1 for a counter. */
  channel: number;
  cause: Cause;
  resetByDress: boolean;
  priorMean: number;
  /** The gain's prior variance is `fixedVariance + share * breadth`, in units of the gauge's. */
  fixedVariance: number;
  share: number;
  /** The range of the feature that `share` was set for, and how steeply it falls as that grows. */
  range: number;
  rangePower: number;
  /** The least and greatest value at which a part was gauged. */
  low: number;
  high: number;
  /** At the last gauging, and at the set-up's first. NaN if the sensor was missing. */
  anchor: number;
  origin: number;
  /** Gaugings in a row at which the sensor was missing. */
  missed: number;
}

function term(feature: number, cause: Cause, rest: Partial<Term>): Term {
  return {
    feature,
    channel: -1,
    cause,
    resetByDress: feature === WEAR_UM || feature === PARTS_SINCE_DRESS,
    priorMean: 0,
    fixedVariance: 0,
    share: 0,
    range: 1,
    rangePower: 0,
    low: Infinity,
    high: -Infinity,
    anchor: NaN,
    origin: NaN,
    missed: 0,
    ...rest,
  };
}

/** NaN if the channel did not exist at the time. */
export function termValue({ feature }: Term, features: Float64Array): number {
  return features[feature] ?? NaN;
}

export function blindS({ channel }: Term, features: Float64Array): number {
  return channel < 0 ? 0 : (features[blockOf(channel) + BLIND_S] ?? 0);
}

/**
 * Wear makes parts taller by about the wear reading. The part count stands in for a wear sensor, and
 * is expected to add little beside one.
 */
export function wearTerms(hasWearSensor: boolean): Term[] {
  const partsWeight = hasWearSensor ? PARTS_WEIGHT / 100 : PARTS_WEIGHT;
  return [
    term(WEAR_UM, 'wear', { priorMean: 1, fixedVariance: 1, share: WEAR_SHARE }),
    term(PARTS_SINCE_DRESS, 'wear', {
      share: partsWeight / LEAST_PARTS ** 2,
      range: LEAST_PARTS,
      rangePower: 2,
    }),
    term(DRESSES, 'wear', { fixedVariance: 1 }),
  ];
}

export function channelTerms(channels: readonly Channel[], channel: number): Term[] {
  const { kind, difference } = channels[channel]!;
  // What one head has more than the other turns the heads, and leaves the size.
  if (difference) return [];
  const block = blockOf(channel);
  const range = LEAST_RANGE[kind];
  const temperatures = channels.filter((other) => !isLoad(other.kind) && !other.difference).length;
  const weight =
    kind === 'activity' ? ACTIVITY_WEIGHT : isLoad(kind) ? 1 : 1 / Math.sqrt(temperatures);
  const cause = kind === 'coolant' ? 'coolant' : 'other_heat';
  const terms = LAGS_S.map((_, lag) =>
    term(kind === 'power' && lag === 0 ? CUTTING_KW : block + lag, cause, {
      channel,
      range,
      // A load's unit says nothing of its effect. A degree says something, though less on a hot spot.
      rangePower: isLoad(kind) ? 2 : 1,
      share: ((lag === 0 ? UNLAGGED_WEIGHT : 1) * weight) / range ** 2,
    }),
  );
  return kind === 'activity' ? terms.slice(1) : terms;
}
