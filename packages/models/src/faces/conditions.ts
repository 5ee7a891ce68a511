import type { FaceErrorName } from '@grindtwin/contracts';
import type { Sensitivity } from './sensitivity';

/**
 * What turns the heads unasked, with the standard deviation of its gain, in mm of gamma for each
 * unit, before any part is gauged. The coolant has a prior of its own, from the study. The spindles
 * cause a quarter as much (the study); the rest are chosen to be of that order over their usual swing.
 */
export const HEAT_INPUTS = [
  { name: 'coolant_10_min', sdMm: 0.0007 },
  { name: 'coolant_40_min', sdMm: 0.001 },
  { name: 'coolant_120_min', sdMm: 0.001 },
  { name: 'warmth', sdMm: 0.01 },
  { name: 'spindle_c', sdMm: 0.0007 },
  { name: 'air_c', sdMm: 0.001 },
  { name: 'first_other_c', sdMm: 0.001 },
  { name: 'second_other_c', sdMm: 0.001 },
  { name: 'left_less_right_c', sdMm: 0.002 },
  { name: 'left_less_right_kw', sdMm: 0.002 },
] as const;
export type HeatInput = (typeof HEAT_INPUTS)[number]['name'];

/** The coolant's lags come first. */
export const COOLANT_INPUTS = 3;

/** What people have done to the heads and wheels, in total. */
export interface HeadSettings {
  /** Every reported tilt, as the gamma that has the same effect. */
  tiltMm: number;
  /** The variance that tilts and new wheels have added to the angle. */
  tiltDoubtMm2: number;
  /** Dresses of the band, alone or with the face, and the tilt at the last. */
  bandDresses: number;
  dressedTiltMm: number;
}

/** All that bears on the faces of a part ground at one time. */
export interface FaceConditions extends HeadSettings {
  ts: number;
  /** Seconds in which parts have been made. */
  runningS: number;
  /** In the order of `HEAT_INPUTS`. NaN where there is no sensor, or it has failed. */
  heat: Float64Array;
  /** The coolant used to be read, and is missing. */
  isBlind: boolean;
  /** Since the last dress. */
  wearUm: number;
  feedMMin: number;
  /** The variance that events have added to every error, whatever the angle. */
  floorDoubtUm2: number;
  /** The response surfaces at this set-up. Only their differences mean anything. */
  surfaceUm: Record<FaceErrorName, number>;
  partType: string;
  diameterMm: number;
  sensitivity: Sensitivity;
}
