import type { Message } from '@grindtwin/contracts';
import type { StepResult, Twin } from '@grindtwin/models/twin';
import type { Entry } from '../journal/journal';
import type { MachineEntry } from '../journal/machines';
import { describeError } from '../user-error';
import type { PartRecords } from './part-records';

/** A machine's twin, and how far it has come. */
export interface LiveTwin {
  readonly machine: MachineEntry;
  readonly twin: Twin;
  /** It needs no journal entry up to this one. */
  seq: number;
  /** The time of its oldest data. */
  firstTs: number | null;
  /** When its last live message arrived. */
  received: number | null;
}

function noteArrival(live: LiveTwin, received: number): void {
  live.received = Math.max(live.received ?? 0, received);
}

/** Shows a twin one entry. It finds parts as they stood then, so a second showing does the same. */
export function show(
  live: LiveTwin,
  { seq, machine, message, received, origin }: Entry<Message>,
  parts: PartRecords,
): StepResult {
  live.seq = Math.max(live.seq, seq);
  if (origin !== 'import' && origin !== 'screen') noteArrival(live, received);
  try {
    const result = live.twin.step(seq, message, (id) =>
      parts.findBefore(seq, message.ts, machine.key, id),
    );
    live.firstTs = Math.min(live.firstTs ?? Infinity, result.part?.groundTs ?? message.ts);
    // A note or a correction typed today does not show that the machine has been heard from today.
    if (origin === 'screen') noteArrival(live, Math.min(received, live.twin.ts ?? received));
    return result;
  } catch (error) {
    if (error instanceof Error && error.name === 'SqliteError') throw error;
    // The entry stays in the journal, and neither this twin nor the others are held up by it.
    return { problems: [`the twin could not use this message: ${describeError(error)}`] };
  }
}
