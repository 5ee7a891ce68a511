import { formatNumber, formatSigned, withUnit } from './number';

const LABELS = new Map([
  ['offset', 'Offset'],
  ['tilt', 'Tilt'],
  ['dress', 'Dress'],
  ['wheel_change', 'Wheel change'],
  ['coolant_change', 'Coolant change'],
  ['gauge_zero', 'Gauge reset'],
  ['lot', 'New lot'],
  ['setup', 'Set-up'],
  ['surfaces', 'Other surfaces for'],
  ['note', 'Note'],
  ['dismiss', 'Advice dismissed'],
]);

export function eventLabel(name: string): string {
  return LABELS.get(name) ?? name.replaceAll('_', ' ');
}

interface Described {
  event: string;
  offset_um?: number;
  gamma_change_mm?: number;
  nu_change_mm?: number;
  depth_um?: number;
  feed_m_min?: number;
  lot?: string;
  part_type?: string;
  note?: string;
  inferred?: boolean;
}

/** An event in one line, such as "Offset −2.0 µm". */
export function describeEvent(fields: Described): string {
  const { event, offset_um, gamma_change_mm, nu_change_mm, depth_um, feed_m_min, note } = fields;
  const tilt = (changeMm: number): string => withUnit(formatSigned(changeMm, 3), 'mm');
  const quills = event === 'tilt' ? 'quills ' : '';
  const details = [
    gamma_change_mm !== undefined && `${tilt(gamma_change_mm)} horizontal`,
    nu_change_mm !== undefined && `${tilt(nu_change_mm)} vertical`,
    offset_um !== undefined && quills + withUnit(formatSigned(offset_um, 1), 'µm'),
    depth_um !== undefined && withUnit(formatNumber(depth_um), 'µm'),
    fields.lot,
    fields.part_type,
    feed_m_min !== undefined && `feed ${withUnit(formatNumber(feed_m_min, 2), 'm/min')}`,
  ].filter(Boolean);
  const source = fields.inferred ? ' (detected, not logged)' : '';
  return `${`${eventLabel(event)} ${details.join(', ')}`.trim()}${source}${note ? `: ${note}` : ''}`;
}
