/**
 * Student's t, through Wallace's transform to a normal deviate. It is within 1.5 % of the 95 % point
 * from 3 degrees of freedom up, and cheap enough to use on every part.
 */
import { Z_95 } from './distributions';

function tToNormal(t: number, dof: number): number {
  return (
    Math.sign(t) * ((8 * dof + 1) / (8 * dof + 3)) * Math.sqrt(dof * Math.log1p((t * t) / dof))
  );
}

export function normalToT(z: number, dof: number): number {
  return Math.sqrt(dof * Math.expm1(((z * (8 * dof + 3)) / (8 * dof + 1)) ** 2 / dof));
}

const last95 = { dof: NaN, t: NaN };

/** Half the width of the 95 % interval, in standard deviations. */
export function t95(dof: number): number {
  if (dof !== last95.dof) {
    last95.dof = dof;
    last95.t = normalToT(Z_95, dof);
  }
  return last95.t;
}

/** The chance of a normal deviate above z. Abramowitz and Stegun 26.2.17: within 1e-7, and with no iteration. */
function normalTail(z: number): number {
  const k = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    k *
    (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const tail = (series * Math.exp(-0.5 * z * z)) / Math.sqrt(2 * Math.PI);
  return z > 0 ? tail : 1 - tail;
}

/** The chance of a value above t. */
export function studentTail(t: number, dof: number): number {
  return normalTail(tToNormal(t, dof));
}
