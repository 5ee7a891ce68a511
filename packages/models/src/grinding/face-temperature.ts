/**
 * The part as a half-space heated through its face (the standard solution of the heat equation).
 * It holds while the heated depth, about `2 sqrt(a t)`, is less than the part's half height. No
 * power traces exist to check its level against, so the response surfaces set that.
 */
import type { Material } from '@grindtwin/contracts';
import { erfc, normalTail } from '../statistics/distributions';

/** The share of the cutting power that enters the face (published). */
export const FACE_HEAT_SHARE = 0.2;

/** From `fromS` on, the face takes this flux. */
export interface FluxStep {
  fromS: number;
  fluxWM2: number;
}

/** The flux into a face, from the net power spent on that one face. */
export function faceFluxWM2(
  netPowerW: number,
  contactAreaMm2: number,
  share = FACE_HEAT_SHARE,
): number {
  return (share * netPowerW) / (contactAreaMm2 * 1e-6);
}

export function diffusivityM2S(material: Material): number {
  return material.conductivity_w_m_k / (material.density_kg_m3 * material.specific_heat_j_kg_k);
}

/** The rise in °C at a depth and time, for a flux that changes in steps, given in time order. */
export function temperatureRiseC(
  material: Material,
  steps: readonly FluxStep[],
  depthMm: number,
  atS: number,
): number {
  const conductivity = material.conductivity_w_m_k;
  const diffusivity = diffusivityM2S(material);
  let riseC = 0;
  let earlierWM2 = 0;
  for (const { fromS, fluxWM2 } of steps) {
    if (fromS >= atS) break;
    const reachM = 2 * Math.sqrt(diffusivity * (atS - fromS));
    const u = depthMm / 1000 / reachM;
    const shape = Math.exp(-u * u) / Math.sqrt(Math.PI) - u * erfc(u);
    riseC += ((fluxWM2 - earlierWM2) * reachM * shape) / conductivity;
    earlierWM2 = fluxWM2;
  }
  return riseC;
}

/** Hardened steel's tempering bands (published), then the eutectoid point of plain steel. */
export const STEEL_CHANGES = [
  { fromC: 727, change: 'rehardening' },
  { fromC: 400, change: 'softening' },
  { fromC: 260, change: 'third_tempering' },
  { fromC: 200, change: 'second_tempering' },
  { fromC: 80, change: 'first_tempering' },
] as const;

/** What a temperature does to hardened steel, or null if nothing. */
export function steelChangeAt(tempC: number): (typeof STEEL_CHANGES)[number]['change'] | null {
  return STEEL_CHANGES.find(({ fromC }) => tempC >= fromC)?.change ?? null;
}

/** The scatter of the study's readings about its surfaces, as a share of the temperature. */
export const FACE_TEMP_SCATTER = 0.03;

/** The probability that a face is over its limit. It takes the estimate's level as right. */
export function burnRisk(faceTempC: number, limitC: number): number {
  return normalTail((limitC - faceTempC) / (FACE_TEMP_SCATTER * faceTempC));
}
