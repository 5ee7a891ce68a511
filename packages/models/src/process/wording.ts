import {
  CHARACTERISTIC_DECIMALS,
  CHARACTERISTIC_LABELS,
  type Characteristic,
} from '@grindtwin/contracts';
import type { FormEstimate } from './estimates';

/** Drops the binary dust of a product such as 3 x 0.01, and the sign of a zero. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12)) + 0;
}

export function inSteps(value: number, step: number): number {
  return tidy(Math.round(value / step) * step);
}

export function microns(um: number, of?: Characteristic): string {
  return `${um.toFixed(of ? CHARACTERISTIC_DECIMALS[of] : 1)} µm`;
}

export function duration(seconds: number): string {
  const minutes = Math.max(1, Math.round(seconds / 60));
  return minutes < 90 ? `${minutes} min` : `${inSteps(minutes / 60, 0.5)} h`;
}

/** Such as `Flatness is 2.8 µm against a limit of 3.0 µm`. */
export function againstLimit(form: FormEstimate): string {
  const limit = form.tolerance.is_default ? 'the default limit' : 'a limit';
  const { characteristic: name, predicted, upperUm } = form;
  return `${CHARACTERISTIC_LABELS[name]} is ${microns(predicted.value, name)} against ${limit} of ${microns(upperUm, name)}`;
}
