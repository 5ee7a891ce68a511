/** Abramowitz and Stegun 7.1.26, highest power first. */
const COEFFICIENTS = [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592];

/** The complementary error function, within 1.5e-7. It runs for every part, so not from mathjs. */
export function erfc(x: number): number {
  const t = 1 / (1 + 0.3275911 * Math.abs(x));
  let series = 0;
  for (const coefficient of COEFFICIENTS) series = (series + coefficient) * t;
  const tail = series * Math.exp(-x * x);
  return x < 0 ? 2 - tail : tail;
}
