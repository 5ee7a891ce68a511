import { planNumber, type PlanQuantity } from '@grindtwin/contracts';
import { MINUS, withUnit } from '../format/number';

export function formatValue(value: number | string | null, digits?: number): string {
  if (value === null) return '–';
  return typeof value === 'string' ? value : planNumber(value, digits).replaceAll('-', MINUS);
}

export function formatQuantity(
  value: number | string | null,
  { unit = '', digits }: PlanQuantity,
): string {
  const text = formatValue(value, digits);
  if (typeof value !== 'number') return text;
  return unit === '°' ? text + unit : withUnit(text, unit);
}

export function axisTitle({ label, unit }: PlanQuantity): string {
  return unit ? `${label}, ${unit}` : label;
}
