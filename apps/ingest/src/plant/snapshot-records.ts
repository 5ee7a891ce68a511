import type {
  Bucket,
  CharacteristicView,
  PerCharacteristic,
  TwinView,
  WheelTrend,
  WheelView,
} from '@grindtwin/contracts';
import { isoTime } from '../sources/timestamp';
import type { Database, Statement } from '../store/database';

type Explanation = Pick<
  CharacteristicView,
  'causes' | 'confounded' | 'coolant_gain_um_per_c' | 'tolerance'
>;

/** How a twin saw its machine as one part was ground. */
export interface Snapshot {
  ts: number;
  part_type: string | null;
  characteristics: PerCharacteristic<Explanation>;
  wheel: Pick<WheelView, 'wear_um' | 'specific_energy_j_mm3'>;
}

const SNAPSHOT_MS = 300_000;

/** Keeps the twin's view at the first part of every five minutes, so that the past can be explained. */
export class SnapshotRecords {
  readonly #insert: Statement;
  readonly #has: Statement;
  readonly #between: Statement<{ body: string }>;
  readonly #buckets: Statement<Omit<Bucket, 'ts'> & { start: number }>;
  readonly #lastWear: Statement<{ um: number | null }>;

  constructor(db: Database) {
    this.#insert = db.prepare('INSERT INTO snapshots VALUES (?, ?, ?)');
    this.#has = db.prepare('SELECT 1 FROM snapshots WHERE machine = ? AND ts >= ? AND ts < ?');
    this.#between = db.prepare(
      'SELECT body FROM snapshots WHERE machine = ? AND ts >= ? AND ts < ? ORDER BY ts',
    );
    this.#buckets = db.prepare(`
      SELECT ts - ts % @width AS start,
        min(value) AS min, avg(value) AS mean, max(value) AS max, count(*) AS count
      FROM (SELECT ts, body ->> @path AS value FROM snapshots
        WHERE machine = @machine AND ts >= @from AND ts < @to)
      WHERE value IS NOT NULL GROUP BY start ORDER BY start`);
    this.#lastWear = db.prepare(`
      SELECT body ->> '$.wheel.wear_um' AS um FROM snapshots
      WHERE machine = ? AND ts > ? AND ts < ? ORDER BY ts DESC LIMIT 1`);
  }

  isDue(machine: number, ts: number): boolean {
    const start = ts - (ts % SNAPSHOT_MS);
    return !this.#has.get(machine, start, start + SNAPSHOT_MS);
  }

  add(machine: number, ts: number, view: TwinView): void {
    this.#insert.run(machine, ts, JSON.stringify(toSnapshot(ts, view), shortened));
  }

  /** Oldest first. `from` is inclusive and `to` exclusive. */
  between(machine: number, from: number, to: number): Snapshot[] {
    return this.#between.all(machine, from, to).map(({ body }) => JSON.parse(body) as Snapshot);
  }

  /** Empty buckets are left out. */
  wheelTrend(machine: number, from: number, to: number, width: number): WheelTrend {
    const bucketsOf = (name: keyof Snapshot['wheel']): Bucket[] =>
      this.#buckets
        .all({ machine, from, to, width, path: `$.wheel.${name}` })
        .map(({ start, ...bucket }) => ({ ts: isoTime(start), ...bucket }));
    return {
      bucket_ms: width,
      wear_um: bucketsOf('wear_um'),
      specific_energy_j_mm3: bucketsOf('specific_energy_j_mm3'),
    };
  }

  /** The wear in the last snapshot that lies strictly between two times. */
  lastWearUm(machine: number, after: number, before: number): number | null {
    return this.#lastWear.get(machine, after, before)?.um ?? null;
  }
}

function toSnapshot(ts: number, view: TwinView): Snapshot {
  const explanations = Object.entries(view.characteristics).map(
    ([name, { causes, confounded, coolant_gain_um_per_c, tolerance }]): [string, Explanation] => [
      name,
      { causes, confounded, coolant_gain_um_per_c, tolerance },
    ],
  );
  const { wear_um, specific_energy_j_mm3 } = view.wheel;
  return {
    ts,
    part_type: view.setup.part_type ?? null,
    characteristics: Object.fromEntries(explanations),
    wheel: { wear_um, specific_energy_j_mm3 },
  };
}

/** Four decimals are far finer than any gauge, and take half the room. */
function shortened(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toFixed(4)) : value;
}
