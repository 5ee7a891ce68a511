import type { CharacteristicView, PerCharacteristic, TwinView } from '@grindtwin/contracts';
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
}

const SNAPSHOT_MS = 300_000;

/** Keeps the twin's view at the first part of every five minutes, so that the past can be explained. */
export class SnapshotRecords {
  readonly #insert: Statement;
  readonly #has: Statement;
  readonly #between: Statement<{ body: string }>;

  constructor(db: Database) {
    this.#insert = db.prepare('INSERT INTO snapshots VALUES (?, ?, ?)');
    this.#has = db.prepare('SELECT 1 FROM snapshots WHERE machine = ? AND ts >= ? AND ts < ?');
    this.#between = db.prepare(
      'SELECT body FROM snapshots WHERE machine = ? AND ts >= ? AND ts < ? ORDER BY ts',
    );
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
}

function toSnapshot(ts: number, view: TwinView): Snapshot {
  const explanations = Object.entries(view.characteristics).map(
    ([name, { causes, confounded, coolant_gain_um_per_c, tolerance }]): [string, Explanation] => [
      name,
      { causes, confounded, coolant_gain_um_per_c, tolerance },
    ],
  );
  return {
    ts,
    part_type: view.setup.part_type ?? null,
    characteristics: Object.fromEntries(explanations),
  };
}

/** Four decimals are far finer than any gauge, and take half the room. */
function shortened(_key: string, value: unknown): unknown {
  return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toFixed(4)) : value;
}
