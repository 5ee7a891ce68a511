import { Point as InfluxPoint } from '@influxdata/influxdb-client';
import type { Point } from '../series-store';

/**
 * Line protocol cannot end a tag in a backslash, and InfluxDB keeps some field names for itself.
 * Such a name gets an underscore added. So does one that is such a name followed by underscores,
 * which lets a reader undo it: take one underscore off any name that matches.
 */
const AWKWARD_TAG = /\\_*$/;
const RESERVED_FIELD = /^(time|machine|_(field|measurement|time|value|start|stop))_*$/;

export function tagValue(name: string): string {
  return AWKWARD_TAG.test(name) ? `${name}_` : name;
}

/** In a field's name InfluxDB misreads backslashes elsewhere too, so they are percent-encoded. */
export function fieldKey(name: string): string {
  return RESERVED_FIELD.test(name)
    ? `${name}_`
    : name.replace(/\\|%(?=5C|25)/g, encodeURIComponent);
}

/** Undefined for a point with no fields. Its ordinal is written as nanoseconds. */
export function toLine({ measurement, machine, ts, ordinal, fields }: Point): string | undefined {
  const point = new InfluxPoint(measurement)
    .tag('machine', tagValue(machine))
    .timestamp(`${ts}${String(ordinal % 1_000_000).padStart(6, '0')}`);
  for (const name in fields) {
    const value = fields[name];
    if (typeof value === 'number') point.floatField(fieldKey(name), value);
    else point.stringField(fieldKey(name), value);
  }
  return point.toLineProtocol();
}

/** A name as InfluxQL needs it in a query. */
export function identifier(name: string): string {
  return `"${name.replace(/["\\]/g, '\\$&')}"`;
}
