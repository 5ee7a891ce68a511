import type { PlanAxis } from '@grindtwin/contracts';
import { scaleLinear, scaleLog, type ScaleContinuousNumeric } from 'd3-scale';
import { paddedExtent, type Domain } from '../charts/value-domain';
import { MINUS } from '../format/number';

export type Scale = ScaleContinuousNumeric<number, number>;

export function isDrawable(value: number | null | undefined, axis: PlanAxis): value is number {
  return typeof value === 'number' && Number.isFinite(value) && (!axis.log || value > 0);
}

/** The stretch of an axis that holds the values, with `margin` of it free at each open end. */
export function domainOf(
  axis: PlanAxis,
  values: readonly (number | null | undefined)[],
  margin: number,
): Domain {
  const { min = -Infinity, max = Infinity } = axis;
  const placed = [...values, axis.min, axis.max]
    .filter((value) => isDrawable(value, axis))
    .map((value) => Math.min(max, Math.max(min, value)))
    .map((value) => (axis.log ? Math.log10(value) : value));
  const [least, most] = paddedExtent(placed, 0, 0);
  const isFlat = most - least <= 1e-9 * Math.abs(most);
  const ends = paddedExtent(placed, isFlat ? Math.abs(most) / 5 || 1 : 0, margin);
  const [low = 0, high = 1] = ends.map((end) => (axis.log ? 10 ** end : end));
  return [isDrawable(axis.min, axis) ? axis.min : low, axis.max ?? high];
}

/** Widens one of two domains, so that a unit is as long on both axes. */
export function equalised(
  x: Domain,
  y: Domain,
  widthPx: number,
  heightPx: number,
): [Domain, Domain] {
  const perPx = Math.max((x[1] - x[0]) / widthPx, (y[1] - y[0]) / heightPx);
  return [paddedExtent(x, perPx * widthPx, 0), paddedExtent(y, perPx * heightPx, 0)];
}

export function scaleOf(axis: PlanAxis, domain: Domain, rangePx: Domain): Scale {
  return axis.log ? scaleLog(domain, rangePx) : scaleLinear(domain, rangePx);
}

/** About `count` round values. A logarithmic axis gets 1, 2 and 5 times a power of ten, or fewer. */
function roundValues(axis: PlanAxis, [low, high]: Domain, count: number): number[] {
  if (!axis.log || high < 5 * low) return scaleLinear([low, high], [0, 1]).ticks(count);
  const first = Math.floor(Math.log10(low));
  const decades = Math.ceil(Math.log10(high)) - first;
  const leads = 3 * Math.log10(high / low) <= count + 2 ? [1, 2, 5] : [1];
  const stride = Math.max(1, Math.floor(decades / count));
  return Array.from({ length: decades + 1 }, (_, index) => first + index)
    .filter((power) => power % stride === 0)
    .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
    .filter((tick) => tick >= low && tick <= high);
}

function shortText(tick: number): string {
  const size = Math.abs(tick);
  const value = Number(tick.toPrecision(10));
  const isExtreme = size !== 0 && (size < 1e-5 || size >= 1e7);
  return isExtreme ? value.toExponential().replace('+', '') : String(value);
}

export interface Tick {
  value: number;
  text: string;
}

/** On a linear axis, all have as many decimals as the longest. */
export function ticksOf(axis: PlanAxis, domain: Domain, count: number): Tick[] {
  const values = roundValues(axis, domain, count);
  const texts = values.map(shortText);
  const isEven = !axis.log && !texts.some((text) => text.includes('e'));
  const decimals = Math.max(0, ...texts.map((text) => text.split('.')[1]?.length ?? 0));
  return values.map((value) => ({
    value,
    text: (isEven ? value.toFixed(decimals) : shortText(value)).replaceAll('-', MINUS),
  }));
}
