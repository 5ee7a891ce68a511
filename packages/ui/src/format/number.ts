import { isFormError, signalInfo, type Characteristic } from '@grindtwin/contracts';

export const MINUS = '−';
const NO_BREAK_SPACE = '\u00a0';
/** Thousands are set apart by a thin space: a comma or a point is a decimal mark somewhere. */
const THIN_SPACE = '\u202f';

/** A number with a true minus sign. What rounds to zero has no sign. */
export function formatNumber(value: number, decimals = 0): string {
  const [whole = '', fraction] = Math.abs(value).toFixed(decimals).split('.');
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, THIN_SPACE) : whole;
  const digits = fraction === undefined ? grouped : `${grouped}.${fraction}`;
  return value < 0 && /[1-9]/.test(digits) ? MINUS + digits : digits;
}

export function formatSigned(value: number, decimals = 0): string {
  const text = formatNumber(value, decimals);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

export function withUnit(text: string, unit: string): string {
  return unit === '' ? text : text + NO_BREAK_SPACE + unit;
}

/** To the tenth of a micrometre that a shop gauge resolves. Height is signed; form is not. */
export function formatReading(characteristic: Characteristic, valueUm: number): string {
  return isFormError(characteristic) ? formatNumber(valueUm, 1) : formatSigned(valueUm, 1);
}

export function formatReadingUm(characteristic: Characteristic, valueUm: number): string {
  return withUnit(formatReading(characteristic, valueUm), 'µm');
}

export function formatSignal(name: string, value: number): string {
  const { decimals, unit } = signalInfo(name);
  return withUnit(formatNumber(value, decimals), unit);
}

/** A probability. A model is never certain, so neither end is shown as such. */
export function formatChance(probability: number): string {
  const percent = Math.round(probability * 100);
  return withUnit(percent < 1 ? '<1' : percent > 99 ? '>99' : String(percent), '%');
}

export function formatCount(count: number, noun: string): string {
  const whole = Math.round(count);
  return `${formatNumber(whole)} ${noun}${whole === 1 ? '' : 's'}`;
}

/** Reads a typed number with a decimal point or comma. Null if it is anything else. */
export function parseDecimal(text: string): number | null {
  const plain = text.trim().replace(MINUS, '-').replace(',', '.');
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : null;
}
