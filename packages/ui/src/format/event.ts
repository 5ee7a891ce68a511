import type { EventRecord } from '@grindtwin/contracts';
import { formatSigned, withUnit } from './number';

const LABELS = new Map([
  ['offset', 'Offset'],
  ['tilt', 'Tilt'],
  ['dress', 'Dress'],
  ['wheel_change', 'Wheel change'],
  ['coolant_change', 'Coolant change'],
  ['gauge_zero', 'Gauge reset'],
  ['setup', 'Set-up'],
  ['note', 'Note'],
  ['dismiss', 'Advice dismissed'],
]);

export function eventLabel(name: string): string {
  return LABELS.get(name) ?? name.replaceAll('_', ' ');
}

/** An event in one line, such as "Offset −2.0 µm". */
export function describeEvent({ event, offset_um, note, inferred }: EventRecord): string {
  const amount = offset_um === undefined ? '' : ` ${withUnit(formatSigned(offset_um, 1), 'µm')}`;
  const source = inferred ? ' (detected, not logged)' : '';
  return `${eventLabel(event)}${amount}${source}${note ? `: ${note}` : ''}`;
}
