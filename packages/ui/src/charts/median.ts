/** The middle value, or the lower of the two in the middle. Undefined for no values. */
export function lowerMedian(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}
