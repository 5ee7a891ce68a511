import type { EventRecord, Suggestion } from '@grindtwin/contracts';
import type { StepResult } from '@grindtwin/models/twin';
import type { Entry } from '../journal/journal';
import type { Database, Statement } from '../store/database';
import { EventRecords } from './event-records';
import { PartRecords } from './part-records';
import { SuggestionRecords } from './suggestion-records';

/** What a stretch of the journal changed on one machine. */
export interface Change {
  /** The `seq` of each part that was started or measured. */
  parts: number[];
  events: EventRecord[];
  suggestions: Suggestion[];
}

/** What the twins made of the journal. */
export class Records {
  readonly parts: PartRecords;
  readonly events: EventRecords;
  readonly suggestions: SuggestionRecords;
  readonly #markFaulty: Statement;
  readonly #faulty: Statement<{ seq: number; signals: string }>;

  constructor(db: Database) {
    this.parts = new PartRecords(db);
    this.events = new EventRecords(db);
    this.suggestions = new SuggestionRecords(db);
    this.#markFaulty = db.prepare('INSERT INTO faulty_readings VALUES (?, ?)');
    this.#faulty = db.prepare('SELECT * FROM faulty_readings WHERE seq > ? AND seq <= ?');
  }

  /** Stores the result of one entry, and notes it in `change`. */
  add({ seq, machine: { key }, message, origin }: Entry, result: StepResult, change: Change): void {
    if (result.faulty?.length) this.#markFaulty.run(seq, JSON.stringify(result.faulty));
    if (message.kind === 'part') {
      if (result.part) this.parts.addPart(key, seq, message.fields, result.part);
      if (result.gauging) this.parts.addGauging(seq, message.fields, result.gauging);
      if (result.part ?? result.gauging) change.parts.push(result.gauging?.partSeq ?? seq);
    }
    if (message.kind === 'event' && !result.repeated) {
      change.events.push(this.events.add(key, seq, message, origin));
    }
    for (const event of result.inferred ?? [])
      change.events.push(this.events.add(key, seq, event, 'twin'));
    for (const suggestion of result.suggestions ?? []) {
      this.suggestions.put(key, suggestion);
      change.suggestions.push(suggestion);
    }
  }

  /** The signals that were sensor faults, by the `seq` of their message. */
  faultyIn(after: number, through: number): Map<number, string[]> {
    const rows = this.#faulty.all(after, through);
    return new Map(rows.map(({ seq, signals }) => [seq, JSON.parse(signals) as string[]]));
  }
}
