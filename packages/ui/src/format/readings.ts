import { CHARACTERISTIC_LABELS, CHARACTERISTICS, type Measured } from '@grindtwin/contracts';
import { formatReadingUm } from './number';

/** A part's readings in one line, such as "Height +1.5 µm, Flatness 0.8 µm". */
export function describeReadings(measured: Measured): string {
  return CHARACTERISTICS.flatMap((name) => {
    const value = measured[name];
    return value === undefined
      ? []
      : `${CHARACTERISTIC_LABELS[name]} ${formatReadingUm(name, value)}`;
  }).join(', ');
}
