import type { Characteristic, Setup } from '@grindtwin/contracts';
import { jobOf } from './job';

/** The factors of the study's experiment, each with the centre and step that code it. */
export const STUDY_FACTORS = {
  feed_m_min: { centre: 0.78, step: 0.32 },
  stock_mm: { centre: 0.3, step: 0.2 },
  nu_mm: { centre: 0.15, step: 0.05 },
} as const;

export type Factor = keyof typeof STUDY_FACTORS;

/** The furthest coded level that was tried. */
export const STAR_ARM = 1.215;

/** The mean of a squared factor over the design, which makes the squared terms orthogonal. */
const MEAN_SQUARE = 0.73;

const STUDY_DIAMETER_MM = 20;

/** Coefficients on the coded factors. */
export interface Surface {
  mean: number;
  feed?: number;
  stock?: number;
  nu?: number;
  stockSquared?: number;
}

/** The study's published models: 20 mm steel rollers on the 3342ADO. */
export const STUDY_SURFACES = {
  height_dev_um: { mean: 24.82, feed: 2.479, stock: 14.42, stockSquared: 9.712 },
  runout_left_um: { mean: 14.555, stock: 1.746, nu: 2.765 },
  runout_right_um: { mean: 14.755, stock: 1.928, nu: 2.715 },
  parallelism_um: { mean: 14.955, stock: 1.722, nu: 3.387 },
  perpendicularity_left_um: { mean: 7.155, stock: 1.103, nu: 1.352 },
  perpendicularity_right_um: { mean: 7.389, stock: 1.222, nu: 1.37 },
  face_temp_left_c: { mean: 535.8, feed: 34.7, stock: 77, nu: -12.1 },
  face_temp_right_c: { mean: 535.1, feed: 31.4, stock: 79.3, nu: -9.7 },
} as const satisfies Record<string, Surface>;

function coded(setup: Setup, factor: Factor): number {
  const { centre, step } = STUDY_FACTORS[factor];
  return (jobOf(setup)[factor] - centre) / step;
}

/**
 * A surface's value at a set-up. A polynomial says nothing far from its data (at 10 m/min this one
 * would melt the part), so each factor is held at twice the tested range.
 */
export function evaluateSurface(surface: Surface, setup: Setup): number {
  const level = (factor: Factor): number =>
    Math.max(-2 * STAR_ARM, Math.min(2 * STAR_ARM, coded(setup, factor)));
  const { mean, feed = 0, stock = 0, nu = 0, stockSquared = 0 } = surface;
  return (
    mean +
    feed * level('feed_m_min') +
    stock * level('stock_mm') +
    nu * level('nu_mm') +
    stockSquared * (level('stock_mm') ** 2 - MEAN_SQUARE)
  );
}

/** The factors of a set-up that lie outside the range that the study tried. */
export function untestedFactors(setup: Setup): Factor[] {
  const factors = Object.keys(STUDY_FACTORS) as Factor[];
  return factors.filter((factor) => Math.abs(coded(setup, factor)) > STAR_ARM + 1e-9);
}

/** Whether a set-up has a part size or a factor that the study did not try. */
export function isUntested(setup: Setup): boolean {
  return jobOf(setup).diameter_mm !== STUDY_DIAMETER_MM || untestedFactors(setup).length > 0;
}

export interface Responses {
  /** The study has no model of flatness, which is therefore 0. */
  characteristics: Record<Characteristic, number>;
  faceTempC: number;
}

/** What the study would have measured at a set-up, on the worse of the two faces. */
export function studyResponses(setup: Setup): Responses {
  const worst = (...names: (keyof typeof STUDY_SURFACES)[]): number =>
    Math.max(...names.map((name) => evaluateSurface(STUDY_SURFACES[name], setup)));
  return {
    characteristics: {
      height_dev_um: worst('height_dev_um'),
      parallelism_um: worst('parallelism_um'),
      flatness_um: 0,
      runout_um: worst('runout_left_um', 'runout_right_um'),
      perpendicularity_um: worst('perpendicularity_left_um', 'perpendicularity_right_um'),
    },
    faceTempC: worst('face_temp_left_c', 'face_temp_right_c'),
  };
}

export interface SetupChange extends Responses {
  /** The change rests on settings or a part size that the study did not try. */
  extrapolated: boolean;
}

/**
 * How each characteristic (µm) and the face temperature move from one set-up to another. Only the
 * change carries over to another machine: gauged parts set the level.
 */
export function setupChange(from: Setup, to: Setup): SetupChange {
  const [before, after] = [studyResponses(from), studyResponses(to)];
  const characteristics = { ...after.characteristics };
  for (const name of Object.keys(characteristics) as Characteristic[]) {
    characteristics[name] -= before.characteristics[name];
  }
  const [fromJob, toJob] = [jobOf(from), jobOf(to)];
  const changed = (['feed_m_min', 'stock_mm', 'nu_mm', 'diameter_mm'] as const).some(
    (setting) => fromJob[setting] !== toJob[setting],
  );
  return {
    characteristics,
    faceTempC: after.faceTempC - before.faceTempC,
    extrapolated: changed && (isUntested(from) || isUntested(to)),
  };
}
