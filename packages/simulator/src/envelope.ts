import { geometrySchema } from '@grindtwin/contracts';
import { PROCESS } from './options';

const GEOMETRY = geometrySchema.parse({});
const RIM_MM = GEOMETRY.wheel_outer_radius_mm;
const BAND_START_MM = RIM_MM - PROCESS.band_mm;
const BAND_SAMPLES = 40;

/**
 * How far a wheel reaches into a point of the face, in µm, for a part that does not spin.
 * Such a point travels on one circle about the drum axis, `outwardMm` outside that of the part's
 * centre, and keeps the deepest cut that it meets. That cut lies in the band, on the way out.
 */
export function deepestCutUm(outwardMm: number, gammaMm: number, dressedGammaMm: number): number {
  const diamondMm = GEOMETRY.part_circle_radius_mm;
  const bandLevelUm = planeUm(diamondMm, BAND_START_MM, dressedGammaMm);
  let deepestUm = -Infinity;
  for (let sample = 0; sample <= BAND_SAMPLES; sample++) {
    const wheelRadiusMm = BAND_START_MM + (PROCESS.band_mm * sample) / BAND_SAMPLES;
    const profileUm = bandLevelUm - planeUm(diamondMm, wheelRadiusMm, dressedGammaMm);
    const cutUm = planeUm(diamondMm + outwardMm, wheelRadiusMm, gammaMm) + profileUm;
    deepestUm = Math.max(deepestUm, cutUm);
  }
  return deepestUm;
}

/** The tilted wheel plane, nu x - gamma y, where a drum circle leaves a circle of the wheel. */
function planeUm(drumRadiusMm: number, wheelRadiusMm: number, gammaMm: number): number {
  const axesMm = GEOMETRY.drum_to_wheel_mm;
  const yMm = (drumRadiusMm ** 2 - wheelRadiusMm ** 2 - axesMm ** 2) / (2 * axesMm);
  const xMm = Math.sqrt(Math.max(0, wheelRadiusMm ** 2 - yMm ** 2));
  return (1000 * (PROCESS.nu_mm * xMm - gammaMm * yMm)) / (2 * RIM_MM);
}
