import type { Tolerance } from '@grindtwin/contracts';

/** One reading alone may be wild. */
export const LEAST_AGREEING = 2;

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
  /** Believed readings since the size was last unknown: a new machine, part type or wheel. */
  agreeing: number;
  /** No parts are being ground. */
  isStopped: boolean;
  /** Why the machine is outside the conditions learned so far, as a sentence with no stop. */
  extrapolating: string | null;
  /** How far off the last reading was, if it was not believed. Otherwise 0. */
  suspectUm: number;
  /** What has happened since the last gauged part was ground. */
  since: { dress: boolean; stop: boolean };
}

export function microns(valueUm: number): string {
  return `${Math.abs(valueUm).toFixed(1)} µm`;
}

export function signedMicrons(valueUm: number): string {
  return `${valueUm < -0.05 ? '−' : '+'}${microns(valueUm)}`;
}
