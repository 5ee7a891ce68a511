import { PRESET_SETUP, type Setup } from '@grindtwin/contracts';

/** A set-up with every process setting known. */
export type Job = Record<keyof typeof PRESET_SETUP, number>;

/** Fills what a set-up leaves out from the preset. */
export function jobOf(setup: Setup): Job {
  const diameter_mm = setup.diameter_mm ?? PRESET_SETUP.diameter_mm;
  const bore_mm = setup.bore_mm ?? PRESET_SETUP.bore_mm;
  return {
    diameter_mm,
    // A bore as wide as the part is left over from another part, and would leave no face.
    bore_mm: bore_mm < diameter_mm ? bore_mm : 0,
    feed_m_min: setup.feed_m_min ?? PRESET_SETUP.feed_m_min,
    stock_mm: setup.stock_mm ?? PRESET_SETUP.stock_mm,
    nu_mm: setup.nu_mm ?? PRESET_SETUP.nu_mm,
    gamma_mm: setup.gamma_mm ?? PRESET_SETUP.gamma_mm,
    band_mm: setup.band_mm ?? PRESET_SETUP.band_mm,
    spin_turns: setup.spin_turns ?? PRESET_SETUP.spin_turns,
  };
}
