import type { MachineSettings } from '@grindtwin/contracts';
import { Twin } from '@grindtwin/models/twin';
import type { MachineEntry } from '../journal/machines';
import type { Log } from '../log';
import type { Database, Statement } from '../store/database';
import { describeError } from '../user-error';

/** A machine's twin, and how far it has come. */
export interface LiveTwin {
  readonly machine: MachineEntry;
  readonly twin: Twin;
  /** The last journal entry that it has seen. */
  seq: number;
  /** The time of its oldest data. */
  firstTs: number | null;
  /** When its last message arrived. */
  received: number | null;
}

interface Row {
  seq: number;
  first_ts: number | null;
  received: number | null;
  state: Buffer;
}

/** Each twin's saved state, stored in one row with the journal position that it belongs to. */
export class Checkpoints {
  readonly #read: Statement<Row>;
  readonly #write: Statement;

  constructor(
    db: Database,
    private readonly settingsFor: (machine: string) => MachineSettings,
    private readonly log: Log,
  ) {
    this.#read = db.prepare('SELECT * FROM checkpoints WHERE machine = ?');
    this.#write = db.prepare('INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?, ?, ?)');
  }

  /** A twin that has seen nothing yet. */
  fresh(machine: MachineEntry): LiveTwin {
    const twin = new Twin(this.settingsFor(machine.id));
    return { machine, twin, seq: 0, firstTs: null, received: null };
  }

  load(machine: MachineEntry): LiveTwin | 'none' | 'unreadable' {
    const row = this.#read.get(machine.key);
    if (!row) return 'none';
    try {
      const twin = Twin.restore(this.settingsFor(machine.id), row.state);
      return { machine, twin, seq: row.seq, firstTs: row.first_ts, received: row.received };
    } catch (error) {
      this.log.warn(
        `Rebuilding the twin of ${machine.id} from the journal: ${describeError(error)}`,
      );
      return 'unreadable';
    }
  }

  save({ machine, twin, seq, firstTs, received }: LiveTwin): void {
    this.#write.run(machine.key, seq, firstTs, received, twin.save());
  }
}
