/**
 * The terms of one characteristic's model: which features it has a gain for, and what is expected of
 * each gain before any part is gauged.
 */
import { isFormError, type Characteristic } from '@grindtwin/contracts';
import { coolantGainsUmPerC } from '../../grinding';
import type { Channel } from '../conditions';
import {
  BLIND_S,
  blockOf,
  CUTTING_KW,
  DRESSES,
  isLoad,
  PARTS_SINCE_DRESS,
  WEAR_UM,
  type ChannelKind,
} from '../features';

/** Gains of form errors are kept for a part of this size, and scaled to the one being ground. */
export const REFERENCE_DIAMETER_MM = 20;

/** How the published coolant gain is expected to divide among the lags. */
export const COOLANT_SHARES = [0, 0.25, 0.5, 0.25];
/** Coolant temperatures, from the first one seen, at which a form error may turn a corner. */
const BENDS_C = [-3, -1, 1, 3, 5, 8];
const BEND_LAG = 2;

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
const BEND_SHARE = 0.05;
const WEAR_SHARE = 0.002;

export type Cause = 'coolant' | 'other_heat' | 'wear';

export interface Term {
  feature: number;
  /** -1 for a counter. */
  channel: number;
  cause: Cause;
  /** The term is the feature's distance from this value, with a rounded corner. NaN if it is linear. */
  bend: number;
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
    bend: NaN,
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
export function termValue({ feature, bend }: Term, features: Float64Array): number {
  if (feature >= features.length) return NaN;
  const value = features[feature]!;
  return Number.isNaN(bend) ? value : Math.sqrt((value - bend) ** 2 + 0.25);
}

export function blindS({ channel }: Term, features: Float64Array): number {
  return channel < 0 ? 0 : (features[blockOf(channel) + BLIND_S] ?? 0);
}

/**
 * Wear makes parts taller by about the wear reading. The part count stands in for a wear sensor, and
 * is expected to add little beside one.
 */
export function wearTerms(characteristic: Characteristic, hasWearSensor: boolean): Term[] {
  const prior = isFormError(characteristic)
    ? { fixedVariance: 0.05 }
    : { priorMean: 1, fixedVariance: 1 };
  const partsWeight = hasWearSensor ? PARTS_WEIGHT / 100 : PARTS_WEIGHT;
  return [
    term(WEAR_UM, 'wear', { ...prior, share: WEAR_SHARE }),
    term(PARTS_SINCE_DRESS, 'wear', {
      share: partsWeight / LEAST_PARTS ** 2,
      range: LEAST_PARTS,
      rangePower: 2,
    }),
    term(DRESSES, 'wear', { fixedVariance: 1 }),
  ];
}

/** In µm per °C, once settled. Zero where nothing is published. */
export function publishedCoolantGain(characteristic: Characteristic, diameterMm: number): number {
  const gains: Partial<Record<Characteristic, number>> = coolantGainsUmPerC(diameterMm);
  return gains[characteristic] ?? 0;
}

export function channelTerms(
  characteristic: Characteristic,
  channels: readonly Channel[],
  channel: number,
  features: Float64Array,
): Term[] {
  const { kind } = channels[channel]!;
  const block = blockOf(channel);
  const range = LEAST_RANGE[kind];
  const temperatures = channels.filter((other) => !isLoad(other.kind)).length;
  const weight =
    kind === 'activity' ? ACTIVITY_WEIGHT : isLoad(kind) ? 1 : 1 / Math.sqrt(temperatures);
  const cause = kind === 'coolant' ? 'coolant' : 'other_heat';
  // A load's unit says nothing of its effect. A degree says something, though less on a hot spot.
  const common = { channel, range, rangePower: isLoad(kind) ? 2 : 1 };
  const published =
    kind === 'coolant' ? publishedCoolantGain(characteristic, REFERENCE_DIAMETER_MM) : 0;
  const terms = COOLANT_SHARES.map((part, lag) =>
    term(kind === 'power' && lag === 0 ? CUTTING_KW : block + lag, cause, {
      ...common,
      priorMean: part * published,
      fixedVariance: 4 * (part * published) ** 2,
      share: ((lag === 0 ? UNLAGGED_WEIGHT : 1) * weight) / range ** 2,
    }),
  );
  if (kind === 'activity') return terms.slice(1);
  if (kind !== 'coolant' || !isFormError(characteristic)) return terms;
  const bends = BENDS_C.map((fromFirstC) =>
    term(block + BEND_LAG, cause, {
      channel,
      bend: features[block + BEND_LAG]! + fromFirstC,
      share: BEND_SHARE,
      fixedVariance: published ** 2,
    }),
  );
  return [...terms, ...bends];
}
