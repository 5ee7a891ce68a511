import { create, lgammaDependencies } from 'mathjs';

const math = create({ ...lgammaDependencies });

const FRACTION_DEPTH = 300;

/** The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22). */
function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  // The fraction converges quickly only below the mean.
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a);
  let fraction = 1;
  for (let m = FRACTION_DEPTH; m >= 0; m--) {
    const odd = (-(a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1));
    fraction = 1 + odd / fraction;
    if (m > 0) fraction = 1 + (m * (b - m) * x) / ((a + 2 * m - 1) * (a + 2 * m)) / fraction;
  }
  const logBeta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / (a * fraction);
}

/** The probability that Fisher's F exceeds a value. Student's t squared is F with 1 above. */
export function fTail(f: number, freedomAbove: number, freedomBelow: number): number {
  const x = freedomBelow / (freedomBelow + freedomAbove * f);
  return incompleteBeta(x, freedomBelow / 2, freedomAbove / 2);
}
