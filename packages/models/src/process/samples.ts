import { quantile } from '../statistics/sample';

/** NaN for no values. */
export function median(values: readonly number[]): number {
  const ascending = values.toSorted((a, b) => a - b);
  return quantile(ascending, 0.5);
}

/** Appends a value, and forgets the oldest beyond `most`. */
export function remember<Value>(values: Value[], value: Value, most: number): void {
  values.push(value);
  if (values.length > most) values.shift();
}
