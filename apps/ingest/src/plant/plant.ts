import { EventEmitter } from 'node:events';
import type { StepResult } from '@grindtwin/models/twin';
import type { Entry, Journal } from '../journal/journal';
import type { MachineEntry, MachineRegistry } from '../journal/machines';
import type { NewReject, Rejects } from '../journal/rejects';
import type { Stage } from '../journal/follower';
import { isoTime } from '../sources/timestamp';
import type { Database } from '../store/database';
import { Cursor } from '../store/meta';
import { describeError } from '../user-error';
import type { Checkpoints, LiveTwin } from './checkpoints';
import type { Change, Records } from './records';

export interface PlantParts {
  db: Database;
  journal: Journal;
  machines: MachineRegistry;
  records: Records;
  checkpoints: Checkpoints;
  rejects: Rejects;
  now: () => number;
}

/** A twin is saved once it is this far ahead of its checkpoint, which bounds a restart's work. */
const SAVE_AFTER = { ms: 60_000, entries: 100_000 };
const RECOVERY_SLICE = 5000;

/**
 * Runs one twin for each machine over the journal.
 *
 * Results are stored with every slice, but twins are too large for that. After a restart each twin
 * is taken from its checkpoint and shown the entries since: being pure, it arrives where it was.
 */
export class Plant extends EventEmitter<{ change: [MachineEntry, Change] }> implements Stage {
  readonly #twins = new Map<number, LiveTwin>();
  /** The twins that are ahead of their checkpoints, oldest first, and since which entry and when. */
  readonly #unsaved = new Map<LiveTwin, { seq: number; at: number }>();
  readonly #recorded: Cursor;
  /** Every entry up to here is in its twin's checkpoint. */
  readonly #saved: Cursor;
  #position = 0;
  #aheadOfRecords = false;

  constructor(private readonly parts: PlantParts) {
    super();
    this.#recorded = new Cursor(parts.db, 'records');
    this.#saved = new Cursor(parts.db, 'checkpoints');
    this.#recover();
  }

  get position(): number {
    return this.#position;
  }

  twinOf(machine: MachineEntry): LiveTwin {
    let live = this.#twins.get(machine.key);
    if (!live) this.#twins.set(machine.key, (live = this.parts.checkpoints.fresh(machine)));
    return live;
  }

  advance(through: number): void {
    if (this.#aheadOfRecords) this.#recover();
    const { db, journal, records, rejects, now } = this.parts;
    const changes = new Map<MachineEntry, Change>();

    this.#aheadOfRecords = true;
    db.transaction(() => {
      const problems: NewReject[] = [];
      for (const entry of journal.read(this.#position, through)) {
        const result = this.#step(entry);
        let change = changes.get(entry.machine);
        if (!change)
          changes.set(entry.machine, (change = { parts: [], events: [], suggestions: [] }));
        records.add(entry, result, change);
        for (const reason of result.problems ?? []) problems.push(toReject(entry, reason));
      }
      rejects.add(problems);
      this.#recorded.set(through);
      this.#save(through, through - SAVE_AFTER.entries, now() - SAVE_AFTER.ms);
    })();
    this.#aheadOfRecords = false;
    this.#position = through;

    for (const [machine, change] of changes) this.emit('change', machine, change);
  }

  /** Brings every checkpoint up to date, so that the next start has nothing to repeat. */
  saveAll(): void {
    if (this.#aheadOfRecords) return;
    this.parts.db.transaction(() => {
      this.#save(this.#position, Infinity, Infinity);
    })();
  }

  #save(position: number, beforeSeq: number, beforeTime: number): void {
    let savedThrough = position;
    for (const [live, since] of this.#unsaved) {
      if (since.seq > beforeSeq && since.at > beforeTime) {
        savedThrough = since.seq - 1;
        break;
      }
      this.parts.checkpoints.save(live);
      this.#unsaved.delete(live);
    }
    this.#saved.set(savedThrough);
  }

  #step({ seq, machine, message, received }: Entry): StepResult {
    const live = this.twinOf(machine);
    if (!this.#unsaved.has(live)) this.#unsaved.set(live, { seq, at: this.parts.now() });
    live.seq = seq;
    live.received = received;
    try {
      const { parts } = this.parts.records;
      const result = live.twin.step(seq, message, (id) => parts.findBefore(seq, machine.key, id));
      live.firstTs = Math.min(live.firstTs ?? Infinity, result.part?.groundTs ?? message.ts);
      return result;
    } catch (error) {
      if (error instanceof Error && error.name === 'SqliteError') throw error;
      // The entry stays in the journal, and neither this twin nor the others are held up by it.
      return { problems: [`the twin could not use this message: ${describeError(error)}`] };
    }
  }

  #recover(): void {
    const { machines, checkpoints, journal } = this.parts;
    this.#twins.clear();
    this.#unsaved.clear();
    this.#position = this.#recorded.get();

    let from = this.#saved.get();
    for (const machine of machines.all()) {
      const loaded = checkpoints.load(machine);
      if (loaded === 'unreadable') from = 0;
      else if (loaded !== 'none') this.#twins.set(machine.key, loaded);
    }
    for (; from < this.#position; from += RECOVERY_SLICE) {
      for (const entry of journal.read(from, Math.min(from + RECOVERY_SLICE, this.#position))) {
        if (entry.seq > this.twinOf(entry.machine).seq) this.#step(entry);
      }
    }
    this.#aheadOfRecords = false;
  }
}

function toReject({ machine, message, received }: Entry, reason: string): NewReject {
  const payload = JSON.stringify({ ts: isoTime(message.ts), ...message.fields });
  return { ts: received, source: `twin of ${machine.id}`, reason, payload, partial: true };
}
