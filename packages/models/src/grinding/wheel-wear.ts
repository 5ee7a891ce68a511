/**
 * Wear across the wheel's face. Source: the study's law, `dh/dt = (C q^m + Cd qd^b) / (2 pi R k)`,
 * with m from 1.6 to 2 for aluminium oxide and silicon carbide. It gives no other constant, so
 * the law sets the shape, and wear readings set the scale.
 */
import { PRESET_JOB, type Job } from './job';
import { partsPerSecond, removalAcrossWheel, removalPerPartMm3 } from './removal';
import type { Pass, WearProfile } from './wheel-surface';

/** One term of the law: `scale * rate^exponent`, with the rate in mm³/s per mm of wheel radius. */
export interface WearTerm {
  scale: number;
  rate: number;
  exponent: number;
}

/** The depth lost per second, from a term for metal that is cut and one for metal only deformed. */
export function wearRate(radiusMm: number, terms: readonly WearTerm[], edgeOverlap = 1): number {
  const lost = terms.reduce((sum, { scale, rate, exponent }) => sum + scale * rate ** exponent, 0);
  return lost / (2 * Math.PI * radiusMm * edgeOverlap);
}

/** The wear that one part causes, against one of the preset job. */
export function wearPerPart(job: Job, gapMm: number, exponent: number): number {
  // Wear per second goes with the removal rate to the power m, and a part lasts one pitch.
  const pace = partsPerSecond(job, gapMm) / partsPerSecond(PRESET_JOB, gapMm);
  const volume = removalPerPartMm3(job) / removalPerPartMm3(PRESET_JOB);
  return Math.max(1e-9, (volume * pace) ** exponent / pace);
}

/**
 * The worn profile whose deepest point is `deepestUm`. It leaves out the chamfer that the entry
 * edge wears, and the deformation term, whose constants are unknown.
 *
 * @throws GeometryError if the job does not fit the machine.
 */
export function wornProfile(pass: Pass, exponent: number, deepestUm: number): WearProfile {
  const { rings, ringWidthMm } = removalAcrossWheel(pass);
  const rates = rings.map(({ radiusMm, volumeMm3 }) => ({
    radiusMm,
    rate: wearRate(radiusMm, [{ scale: 1, rate: volumeMm3 / ringWidthMm, exponent }]),
  }));
  const fastest = Math.max(...rates.map(({ rate }) => rate), Number.MIN_VALUE);
  return rates.map(({ radiusMm, rate }) => ({
    radius_mm: radiusMm,
    wear_um: deepestUm * (rate / fastest),
  }));
}
