import {
  isCharacteristic,
  type Characteristic,
  type Page,
  type PartFields,
  type PartRecord,
  type Trend,
} from '@grindtwin/contracts';
import type { Gauging, KnownPart, NewPart } from '@grindtwin/models/twin';
import { isoTime } from '../sources/timestamp';
import type { Database, Statement } from '../store/database';
import { toPage, upperBound, type RangePageRequest } from '../store/paging';
import { packPredictions, unpackPredictions } from './prediction-blob';

export interface PartRow {
  seq: number;
  machine: number;
  ts: number;
  ordinal: number;
  part_id: string | null;
  lot: string | null;
  predicted: Buffer;
  face_temp_c: number | null;
  burn_risk: number | null;
}

interface MeasurementRow {
  name: string;
  value: number;
  wild: number;
}

/** One measurement, with the part that it was made on. */
export type MeasuredRow = Omit<PartRow, 'predicted' | 'face_temp_c' | 'burn_risk'> & MeasurementRow;

type DotRow = Pick<PartRow, 'ts' | 'part_id' | 'predicted'> & MeasurementRow;

const IN_RANGE = `
  FROM measurements WHERE machine = @machine AND name = @name AND ts >= @from AND ts < @to
  AND NOT superseded`;

const dotsOf = (measurements: string): string => `
  SELECT m.ts, m.value, m.wild, p.part_id, p.predicted
  FROM (${measurements}) m CROSS JOIN parts p ON p.seq = m.part ORDER BY m.ts, m.part`;

const extremes = (aggregate: 'min' | 'max'): string => `
  SELECT ts, part, ${aggregate}(value) AS value, wild ${IN_RANGE}
  GROUP BY ts / CAST(@bucketMs AS INTEGER)`;

/** Every part, with the prediction made for it, which is never rewritten, and its measurements. */
export class PartRecords {
  readonly #sql: Record<'insert' | 'setLot' | 'supersede' | 'measure', Statement> & {
    latest: Statement<Pick<PartRow, 'seq' | 'ts'>>;
    measurements: Statement<MeasurementRow>;
    page: Statement<PartRow>;
    started: Statement<PartRow>;
    measured: Statement<MeasuredRow>;
    bySeq: Statement<PartRow>;
    dotCount: Statement<{ count: number }>;
    dots: Statement<DotRow>;
    extremeDots: Statement<DotRow>;
  };

  constructor(db: Database) {
    this.#sql = {
      insert: db.prepare(`
        INSERT INTO parts VALUES (?, ?, ?,
          (SELECT coalesce(max(ordinal) + 1, 0) FROM parts WHERE machine = ? AND ts = ?),
          ?, ?, ?, ?, ?)`),
      setLot: db.prepare('UPDATE parts SET lot = ? WHERE seq = ? AND lot IS NULL'),
      supersede: db.prepare('UPDATE measurements SET superseded = 1 WHERE part = ? AND name = ?'),
      measure: db.prepare(
        'INSERT INTO measurements SELECT machine, ?, ts, seq, ?, ?, ?, 0 FROM parts WHERE seq = ?',
      ),
      latest: db.prepare(
        'SELECT seq, ts FROM parts WHERE machine = ? AND part_id = ? AND seq < ? ORDER BY seq DESC LIMIT 1',
      ),
      measurements: db.prepare(
        'SELECT name, value, wild FROM measurements WHERE part = ? AND seq < ? ORDER BY seq',
      ),
      page: db.prepare(`
        SELECT * FROM parts WHERE machine = ? AND ts >= ? AND (ts, ordinal) < (?, ?)
        ORDER BY ts DESC, ordinal DESC LIMIT ?`),
      started: db.prepare('SELECT * FROM parts WHERE seq > ? AND seq <= ?'),
      measured: db.prepare(`
        SELECT m.seq, m.name, m.value, m.wild, p.machine, p.ts, p.ordinal, p.part_id, p.lot
        FROM measurements m CROSS JOIN parts p ON p.seq = m.part
        WHERE m.seq > ? AND m.seq <= ? ORDER BY m.seq`),
      bySeq: db.prepare('SELECT * FROM parts WHERE seq = ?'),
      dotCount: db.prepare(`SELECT count(*) AS count ${IN_RANGE}`),
      dots: db.prepare(dotsOf(`SELECT * ${IN_RANGE}`)),
      extremeDots: db.prepare(dotsOf(`${extremes('min')} UNION ${extremes('max')}`)),
    };
  }

  addPart(
    machine: number,
    seq: number,
    fields: PartFields,
    { groundTs, predicted, burn }: NewPart,
  ): void {
    const described = [
      fields.part_id,
      fields.lot,
      packPredictions(predicted),
      burn?.face_temp_c,
      burn?.risk,
    ];
    this.#sql.insert.run(seq, machine, groundTs, machine, groundTs, ...described);
  }

  addGauging(seq: number, fields: PartFields, { partSeq, measured, wild }: Gauging): void {
    const isLate = partSeq !== seq;
    if (isLate && fields.lot !== undefined) this.#sql.setLot.run(fields.lot, partSeq);
    for (const [name, value] of Object.entries(measured)) {
      // The second face of a part can make its value worse.
      if (isLate) this.#sql.supersede.run(partSeq, name);
      this.#sql.measure.run(
        name,
        seq,
        value,
        Number(wild.includes(name as Characteristic)),
        partSeq,
      );
    }
  }

  /** The latest part with an id, as it stood before journal entry `seq`. */
  findBefore(seq: number, machine: number, partId: string): KnownPart | undefined {
    const part = this.#sql.latest.get(machine, partId, seq);
    if (!part) return undefined;
    const measured = valuesOf(this.#sql.measurements.all(part.seq, seq));
    return { seq: part.seq, groundTs: part.ts, measured };
  }

  get(seq: number): PartRecord | undefined {
    const row = this.#sql.bySeq.get(seq);
    return row && this.#toRecord(row);
  }

  list(machine: number, request: RangePageRequest): Page<PartRecord> {
    const rows = this.#sql.page.all(
      machine,
      request.from ?? 0,
      ...upperBound(request),
      request.limit + 1,
    );
    return toPage(
      rows,
      request.limit,
      (row) => [row.ts, row.ordinal],
      (row) => this.#toRecord(row),
    );
  }

  /** The parts that a stretch of the journal started. */
  startedBy(after: number, through: number): PartRow[] {
    return this.#sql.started.all(after, through);
  }

  /** The measurements that a stretch of the journal brought. */
  measuredBy(after: number, through: number): MeasuredRow[] {
    return this.#sql.measured.all(after, through);
  }

  /** Gauged parts for a chart: all, or each bucket's extremes if there are more than `most`. */
  dots(
    machine: number,
    name: Characteristic,
    { from, to, bucketMs }: { from: number; to: number; bucketMs: number },
    most: number,
  ): Trend['measured'] {
    const range = { machine, name, from, to, bucketMs };
    const isCrowded = (this.#sql.dotCount.get(range)?.count ?? 0) > most;
    return (isCrowded ? this.#sql.extremeDots : this.#sql.dots).all(range).map((row) => ({
      ts: isoTime(row.ts),
      part_id: row.part_id,
      value: row.value,
      predicted: unpackPredictions(row.predicted)[name]?.value ?? null,
      wild: row.wild === 1,
    }));
  }

  #toRecord(row: PartRow): PartRecord {
    const measurements = this.#sql.measurements.all(row.seq, Number.MAX_SAFE_INTEGER);
    const wild = new Set(measurements.filter((each) => each.wild === 1).map((each) => each.name));
    return {
      ts: isoTime(row.ts),
      part_id: row.part_id,
      lot: row.lot,
      measured: valuesOf(measurements),
      predicted: unpackPredictions(row.predicted),
      wild: [...wild].filter(isCharacteristic),
      burn: row.face_temp_c === null ? null : { face_temp_c: row.face_temp_c, risk: row.burn_risk },
    };
  }
}

function valuesOf(rows: MeasurementRow[]): Record<string, number> {
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}
