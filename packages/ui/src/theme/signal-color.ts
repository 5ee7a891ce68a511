import { isTemperature } from '@grindtwin/contracts';

const COLORS = new Map([
  ['coolant_temp_c', 'var(--coolant)'],
  ['spindle_power_kw', 'var(--power)'],
  ['wheel_wear_um', 'var(--wear)'],
]);

/** The one colour of a signal. Temperatures other than the coolant's share that of "other heat". */
export function signalColor(name: string): string {
  return COLORS.get(name) ?? (isTemperature(name) ? 'var(--heat)' : 'var(--other)');
}
