import type { Tolerance } from '@grindtwin/contracts';

/** What the twin believes of the height of a part ground now. */
export interface SizeOutlook {
  valueUm: number;
  /** How unsure it is of that value, and how far single readings scatter about the truth. */
  levelSdUm: number;
  noiseSdUm: number;
  /** The degrees of freedom behind both. */
  dof: number;
  driftUmPerS: number;
  tolerance: Tolerance;
  isDefaultTolerance: boolean;
  /** Readings of this part type that it has learned from, and whether they are still too few. */
  gauged: number;
  isLearning: boolean;
  /** The RMS change from one reading to the next, reported moves aside. */
  usualChangeUm: number;
  /** Why the machine is outside the conditions learned so far, as a sentence with no stop. */
  extrapolating: string | null;
  /** How far off the last reading was, if it was not believed. Otherwise 0. */
  suspectUm: number;
  /** The wheels were dressed after the last gauged part. */
  justDressed: boolean;
}

export function microns(valueUm: number): string {
  return `${Math.abs(valueUm).toFixed(1)} µm`;
}

export function signedMicrons(valueUm: number): string {
  return `${valueUm < -0.05 ? '−' : '+'}${microns(valueUm)}`;
}
