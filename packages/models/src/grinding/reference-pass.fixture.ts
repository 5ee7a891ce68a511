import { geometrySchema, type Setup } from '@grindtwin/contracts';
import { jobOf } from './job';
import type { Pass } from './wheel-surface';

export const geometry = geometrySchema.parse({});
const NU_MM = 0.13;

/** The reference machine, dressed at one gamma / nu and run at another. */
export function referencePass(dressedRatio: number, runRatio: number, setup: Setup = {}): Pass {
  return {
    geometry,
    job: jobOf({ nu_mm: NU_MM, gamma_mm: NU_MM * runRatio, ...setup }),
    dressedAt: { nu_mm: NU_MM, gamma_mm: NU_MM * dressedRatio },
  };
}
