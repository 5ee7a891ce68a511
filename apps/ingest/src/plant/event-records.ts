import type { EventFields, EventRecord, Page } from '@grindtwin/contracts';
import type { Origin } from '../journal/journal';
import { isoTime } from '../sources/timestamp';
import type { Database, Statement } from '../store/database';
import { toPage, upperBound, type RangePageRequest } from '../store/paging';

export interface EventRow {
  machine: number;
  ts: number;
  ordinal: number;
  seq: number;
  origin: Origin | 'twin';
  fields: string;
}

/** What was done to each machine: as reported, or as its twin inferred. */
export class EventRecords {
  readonly #insert: Statement<EventRow>;
  readonly #page: Statement<EventRow>;
  readonly #caused: Statement<EventRow>;

  constructor(db: Database) {
    this.#insert = db.prepare(`
      INSERT INTO events VALUES (@machine, @ts,
        (SELECT coalesce(max(ordinal) + 1, 0) FROM events WHERE machine = @machine AND ts = @ts),
        @seq, @origin, @fields)`);
    this.#page = db.prepare(`
      SELECT * FROM events WHERE machine = ? AND ts >= ? AND (ts, ordinal) < (?, ?)
      ORDER BY ts DESC, ordinal DESC LIMIT ?`);
    this.#caused = db.prepare('SELECT * FROM events WHERE seq > ? AND seq <= ?');
  }

  add(
    machine: number,
    seq: number,
    { ts, fields }: { ts: number; fields: EventFields },
    origin: EventRow['origin'],
  ): EventRecord {
    const row = { machine, seq, ts, origin, fields: JSON.stringify(fields) };
    this.#insert.run(row);
    return toRecord(row);
  }

  list(machine: number, request: RangePageRequest): Page<EventRecord> {
    const rows = this.#page.all(
      machine,
      request.from ?? 0,
      ...upperBound(request),
      request.limit + 1,
    );
    return toPage(rows, request.limit, (row) => [row.ts, row.ordinal], toRecord);
  }

  /** The events that a stretch of the journal led to. */
  causedBy(after: number, through: number): EventRow[] {
    return this.#caused.all(after, through);
  }
}

function toRecord({ ts, origin, fields }: Omit<EventRow, 'ordinal'>): EventRecord {
  return {
    ts: isoTime(ts),
    ...(JSON.parse(fields) as EventFields),
    origin,
    inferred: origin === 'twin',
  };
}
