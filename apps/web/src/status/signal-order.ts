import { SIGNALS, type Machine } from '@grindtwin/contracts';

const FIRST = [
  'coolant_temp_c',
  'spindle_power_kw',
  'wheel_wear_um',
  ...SIGNALS.map(({ name }) => name),
];

/** A machine's signals: coolant, power and wear, then the other known ones, then the rest by name. */
export function signalsInOrder({ signals }: Machine): string[] {
  const names = Object.keys(signals).sort();
  return [...new Set([...FIRST.filter((name) => names.includes(name)), ...names])];
}
