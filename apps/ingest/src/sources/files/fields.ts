import { eventSchema, gaugingSchema, partSchema, SIGNALS } from '@grindtwin/contracts';
import { splitUnit, type Unit } from '../units';

export const TIME_FIELDS = ['ts', 'date', 'time'];
/** The columns that say when, where and which, and go into no message as fields. */
const ROW_FIELDS = [...TIME_FIELDS, 'machine', 'id'];

export const GAUGE_FIELDS: ReadonlySet<string> = new Set(Object.keys(gaugingSchema.shape));
const PART_FIELDS: ReadonlySet<string> = new Set(Object.keys(partSchema.shape));

/** The fields that each event takes, by the event's name. */
export const EVENT_FIELDS: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  eventSchema.options.map(({ shape }) => [shape.event.value, new Set(Object.keys(shape))]),
);

/** The fields of a set-up that a gauge's log may repeat beside every part. */
export const JOB_FIELDS = ['part_type', 'nominal_height_mm', 'tolerances'];

const SIGNAL_NAMES = new Set(SIGNALS.map(({ name }) => name));
const ANY_EVENT_FIELDS = new Set([...EVENT_FIELDS.values()].flatMap((fields) => [...fields]));
const KNOWN_FIELDS = [...ROW_FIELDS, ...SIGNAL_NAMES, ...PART_FIELDS, ...ANY_EVENT_FIELDS];
const NUMBERS_WITHOUT_UNIT = new Set(['spin_turns']);

export type Destination = 'row' | 'telemetry' | 'part' | 'event';
export type ValueType = 'number' | 'text' | 'time' | 'json';

export function destinationOf(field: string): Destination {
  if (ROW_FIELDS.includes(field)) return 'row';
  if (PART_FIELDS.has(field)) return 'part';
  return ANY_EVENT_FIELDS.has(field) && !SIGNAL_NAMES.has(field) ? 'event' : 'telemetry';
}

export function valueTypeOf(field: string): ValueType {
  if (TIME_FIELDS.includes(field) || field === 'ground_ts') return 'time';
  if (['faces', 'tolerances', 'surfaces'].includes(field)) return 'json';
  const numeric =
    destinationOf(field) === 'telemetry' ||
    NUMBERS_WITHOUT_UNIT.has(field) ||
    splitUnit(field).unit !== undefined;
  return numeric ? 'number' : 'text';
}

/** Spellings of one name differ in their separators, and in whether they shorten these words. */
function squash(key: string): string {
  return key.replace('temperature', 'temp').replace('deviation', 'dev').replaceAll('_', '');
}

const BY_NAME = new Map([
  ...KNOWN_FIELDS.map((field) => [squash(field), field] as const),
  ['machineid', 'machine'],
  ['machinename', 'machine'],
  ['rpm', 'spindle_rpm'],
]);
const BY_STEM = new Map([
  ...KNOWN_FIELDS.filter((field) => splitUnit(field).unit).map(
    (field) => [squash(splitUnit(field).stem), field] as const,
  ),
  ['spindlespeed', 'spindle_rpm'],
  ['feedrate', 'feed_m_min'],
]);

export function fieldNamed(key: string): string | undefined {
  return BY_NAME.get(squash(key));
}

/** The field that a name without its unit stands for, such as `coolant_temp`. */
export function fieldWithStem(stem: string, unit?: Unit): string | undefined {
  const field = BY_STEM.get(squash(stem));
  if (field === undefined || !unit) return field;
  // A height in µm may be the whole height or its deviation.
  if (field === 'height_mm' && unit.scale < 1000) return undefined;
  return splitUnit(field).unit?.quantity === unit.quantity ? field : undefined;
}
