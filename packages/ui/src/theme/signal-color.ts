import { HEAD_SIGNALS, isTemperature } from '@grindtwin/contracts';

const COLORS = new Map([
  ['coolant_temp_c', 'var(--coolant)'],
  ['spindle_power_kw', 'var(--power)'],
  ['wheel_wear_um', 'var(--wear)'],
]);

/** The one colour of a signal. Temperatures other than the coolant's share that of "other heat". */
export function signalColor(name: string): string {
  for (const [whole, { left, right }] of Object.entries(HEAD_SIGNALS)) {
    if (name === left) return signalColor(whole);
    // Another shade of it, so that the two can share a lane.
    if (name === right) return `color-mix(in srgb, ${signalColor(whole)} 35%, var(--text))`;
  }
  return COLORS.get(name) ?? (isTemperature(name) ? 'var(--heat)' : 'var(--other)');
}
