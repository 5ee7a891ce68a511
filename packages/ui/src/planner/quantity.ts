import { planNumber, planUnitSuffix, type PlanQuantity } from '@grindtwin/contracts';
import { MINUS } from '../format/number';

/** With true minus signs, and no line break between a number and the unit after it. */
export function typeset(text: string): string {
  return text.replace(/(?<=^|[\s(]|\de)-(?=\d)/g, MINUS).replace(/(?<=\d) (?=\S)/g, '\u00a0');
}

export function formatValue(value: number | string | null, digits?: number): string {
  return typeset(typeof value === 'number' ? planNumber(value, digits) : (value ?? '–'));
}

export function formatQuantity(value: number | string | null, quantity: PlanQuantity): string {
  return typeset(formatValue(value, quantity.digits) + planUnitSuffix(value, quantity));
}

export function axisTitle({ label, unit }: PlanQuantity): string {
  return unit ? `${label}, ${unit}` : label;
}
