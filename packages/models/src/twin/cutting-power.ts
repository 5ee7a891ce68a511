/**
 * Grinding force springs the heads apart, so the power at the moment of grinding bears on the size.
 * In a pause the spindles draw less, yet the next part will not be ground at that power. So this
 * feature follows the power only while the machine cuts.
 */
import { CUTTING_KW, lagShares, PARTS_SINCE_DRESS } from './features';

/** By this part after a dress the power has settled, and the wheels are still sharp. */
const SHARP_AT_PART = 5;

export interface CuttingPower {
  /** Of the last reading, whether or not it was followed. */
  ts: number;
  /** With freshly dressed wheels on this set-up. NaN if not known. */
  sharpKw: number;
}

export function createCuttingPower(): CuttingPower {
  return { ts: -Infinity, sharpKw: NaN };
}

export function readPower(
  power: CuttingPower,
  features: Float64Array,
  ts: number,
  kw: number,
  isCutting: boolean,
): void {
  if (isCutting || power.ts === -Infinity) {
    features[CUTTING_KW]! += lagShares((ts - power.ts) / 1000)[0]! * (kw - features[CUTTING_KW]!);
  }
  power.ts = ts;
  if (isCutting && features[PARTS_SINCE_DRESS]! <= SHARP_AT_PART)
    power.sharpKw = features[CUTTING_KW]!;
}

/** The offset after a dress is wanted before the first part shows what the wheels now draw. */
export function expectSharpWheels({ sharpKw }: CuttingPower, features: Float64Array): void {
  if (sharpKw < features[CUTTING_KW]!) features[CUTTING_KW] = sharpKw;
}
