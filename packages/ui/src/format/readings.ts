import {
  CHARACTERISTIC_LABELS,
  CHARACTERISTICS,
  FACE_ERRORS,
  isFaceError,
  type Characteristic,
  type JudgedTolerance,
  type Machine,
  type Measured,
} from '@grindtwin/contracts';
import { formatLimit, formatReadingUm, withUnit } from './number';

/** A part's readings in one line, such as "Height +1.5 µm, Flatness 0.8 µm". */
export function describeReadings(measured: Measured): string {
  return CHARACTERISTICS.flatMap((name) => {
    const value = measured[name];
    return value === undefined
      ? []
      : `${CHARACTERISTIC_LABELS[name]} ${formatReadingUm(name, value)}`;
  }).join(', ');
}

/** Such as "limit 3.0 µm" or "default limits ±5.0 µm". */
export function describeTolerance(
  name: Characteristic,
  { lower, upper, is_default }: JudgedTolerance,
): string {
  const [from, to] = [lower, upper].map((limit) =>
    limit === undefined ? null : formatLimit(name, limit),
  );
  let limits =
    from && to ? `limits ${from} to ${to}` : to ? `limit ${to}` : `lower limit ${from ?? ''}`;
  if (to && lower === -(upper ?? NaN)) limits = `limits ±${to.replace('+', '')}`;
  return withUnit(is_default ? `default ${limits}` : limits, 'µm');
}

export function gaugesFaces(views: Machine['characteristics']): boolean {
  return FACE_ERRORS.some((name) => views[name]?.gauged);
}

/** A face error that nobody gauges, which the twin works out from those that are gauged. */
export function isInferred(views: Machine['characteristics'], name: Characteristic): boolean {
  return isFaceError(name) && views[name]?.gauged === 0 && gaugesFaces(views);
}
