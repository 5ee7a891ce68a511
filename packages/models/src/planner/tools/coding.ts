/** How the settings of trials are coded, for the tools that lay them out and fit them. */
import { SETUP_WORDS, setupSchema, type SurfaceSetting } from '@grindtwin/contracts';

export const CODING_KEYS = {
  feed_m_min: { centre: 'feed_centre_m_min', step: 'feed_step_m_min' },
  stock_mm: { centre: 'stock_centre_mm', step: 'stock_step_mm' },
  nu_mm: { centre: 'nu_centre_mm', step: 'nu_step_mm' },
} as const;

export const SETTING_NAMES = { feed_m_min: 'Feed', stock_mm: 'Stock', nu_mm: 'Vertical tilt' };

/** The words and range of the input for a setting's centre or step. */
export function codingSpec(
  setting: SurfaceSetting,
  part: 'centre' | 'step',
): { label: string; unit: string; min: number; max: number } {
  return {
    label: `${SETTING_NAMES[setting]}, ${part}`,
    unit: SETUP_WORDS[setting].unit,
    min: 0.001,
    max: setupSchema.shape[setting].unwrap().maxValue!,
  };
}

/** Without the digits that only floating point put there. */
export function tidy(value: number): number {
  return Number(value.toPrecision(10));
}
