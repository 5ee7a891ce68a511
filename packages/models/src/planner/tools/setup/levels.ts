/** The size of each error at a setting: the surfaces give the change, and a measurement the level. */
import {
  CHARACTERISTIC_LABELS,
  FACE_ERRORS,
  isFormError,
  type SurfaceQuantity,
} from '@grindtwin/contracts';
import {
  fittedFor,
  hasSurface,
  jobOf,
  PART_ENTERS_AT_C,
  sharpRiseC,
  STUDY_SURFACES,
  surfaceValue,
  type Job,
} from '../../../grinding';
import type { SetupInput } from './inputs';

export const QUANTITIES = ['height_dev_um', ...FACE_ERRORS, 'face_temp_c'] as const;

export function wordsOf(name: SurfaceQuantity): { label: string; unit: string; digits: number } {
  return name === 'face_temp_c'
    ? { label: 'Face temperature', unit: '°C', digits: 0 }
    : { label: CHARACTERISTIC_LABELS[name], unit: 'µm', digits: 1 };
}

export interface Predictor {
  /** What sets its level. */
  level: 'measured' | 'fitted' | 'study';
  at: (job: Job) => number;
}

export function hasMeasuredSettings(input: SetupInput): boolean {
  return (input.measured_at_feed_m_min ?? input.measured_at_stock_mm) !== null;
}

/** The settings at which the level was measured. */
export function measuredJob(input: SetupInput): Job {
  return jobOf({
    ...input,
    burn_limit_c: undefined,
    feed_m_min: input.measured_at_feed_m_min ?? input.feed_m_min,
    stock_mm: input.measured_at_stock_mm ?? input.stock_mm,
    nu_mm: input.measured_at_nu_mm ?? input.nu_mm,
  });
}

/** Null for a quantity that has neither a surface nor a measurement. */
export function predictorOf(name: SurfaceQuantity, input: SetupInput): Predictor | null {
  const { surfaces } = input;
  const measured = input[`measured_${name}`];
  const level = measured !== null ? 'measured' : fittedFor(name, surfaces) ? 'fitted' : 'study';
  if (level === 'study' && !hasSurface(STUDY_SURFACES, name)) return null;
  const then = measuredJob(input);
  if (name === 'face_temp_c') {
    // As in the twin: dull wheels multiply the rise.
    const scale =
      measured === null ? 1 : (measured - PART_ENTERS_AT_C) / sharpRiseC(then, surfaces);
    return { level, at: (job) => PART_ENTERS_AT_C + scale * sharpRiseC(job, surfaces) };
  }
  const shiftUm = measured === null ? 0 : measured - surfaceValue(name, then, surfaces);
  const leastUm = isFormError(name) ? 0 : -Infinity;
  return { level, at: (job) => Math.max(leastUm, surfaceValue(name, job, surfaces) + shiftUm) };
}
