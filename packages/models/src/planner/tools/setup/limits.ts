import { planNumber, type SurfaceQuantity, type Tolerance } from '@grindtwin/contracts';
import { hottestSafeC, type Job } from '../../../grinding';
import type { SetupInput } from './inputs';
import { predictorOf, QUANTITIES, wordsOf } from './levels';

/** One side of a tolerance, or the burn limit. */
export interface Limit {
  name: SurfaceQuantity;
  side: 'lower' | 'upper';
  entered: number;
  /** What is left of it after the margin. */
  allowed: number;
  valueAt: (job: Job) => number;
  /** How far a setting is beyond `allowed`, as a share of the tolerance. It holds at 0 or less. */
  excessAt: (job: Job) => number;
}

export function toleranceOf(name: SurfaceQuantity, input: SetupInput): Tolerance {
  const uppers = {
    height_dev_um: input.height_upper_um,
    parallelism_um: input.parallelism_upper_um,
    flatness_um: input.flatness_upper_um,
    runout_um: input.runout_upper_um,
    perpendicularity_um: input.perpendicularity_upper_um,
    face_temp_c: input.burn_limit_c,
  };
  const lower = name === 'height_dev_um' ? input.height_lower_um : null;
  return { lower: lower ?? undefined, upper: uppers[name] ?? undefined };
}

/** The limits that can be judged. */
export function limitsOf(input: SetupInput): Limit[] {
  return QUANTITIES.flatMap((name) => {
    const valueAt = predictorOf(name, input)?.at;
    if (!valueAt || (name === 'height_dev_um' && input.offset_height)) return [];
    const tolerance = toleranceOf(name, input);
    return (['lower', 'upper'] as const).flatMap((side): Limit[] => {
      const entered = tolerance[side];
      if (entered === undefined) return [];
      const halfWidth = ((tolerance.upper ?? NaN) - (tolerance.lower ?? NaN)) / 2;
      const room = halfWidth || Math.abs(entered) || 1;
      const sign = side === 'upper' ? 1 : -1;
      const allowed =
        name === 'face_temp_c'
          ? hottestSafeC(entered)
          : entered - (sign * room * input.margin_pct) / 100;
      const excessAt = (job: Job): number => (sign * (valueAt(job) - allowed)) / room - 1e-12;
      return [{ name, side, entered, allowed, valueAt, excessAt }];
    });
  });
}

export function amountOf(name: SurfaceQuantity, value: number): string {
  const { digits, unit } = wordsOf(name);
  return `${planNumber(value, digits)} ${unit}`;
}
