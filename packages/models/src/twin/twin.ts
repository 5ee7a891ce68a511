import type { MachineSettings, Message, Suggestion, TwinView } from '@grindtwin/contracts';
import { answer } from '../advice';
import { advanceTo, readSignal } from './conditions';
import { renewWheels, takeEvent, takeSetup } from './events';
import { WEAR_UM } from './features';
import { isSnapshotDue } from './history';
import type { Occasion } from './occasion';
import { takePart } from './parts';
import { review } from './review';
import { editedFields } from './setups';
import { createState, snapshot, STATE_VERSION, type TwinState } from './state';
import { decodeState, encodeState } from './state-codec';
import type { FindPart, HideGauging, StepResult } from './step';
import { viewOf } from './view';
import { isFallOverdue, noteGrinding, readWear, wearSinceDressUm } from './wear';

/**
 * The live twin of one machine. It has no I/O, clock or randomness: the same messages in the same
 * order give the same numbers, wherever it was saved and restored among them.
 */
export class Twin {
  private state: TwinState;

  constructor(private readonly settings: MachineSettings) {
    this.state = createState(settings);
  }

  /** @throws if the state is damaged or from another version. The caller then rebuilds it. */
  static restore(settings: MachineSettings, saved: Uint8Array): Twin {
    const twin = new Twin(settings);
    const state = decodeState(STATE_VERSION, saved) as TwinState;
    twin.state = state;
    const edited = editedFields(state.setups, settings.setup);
    state.setups.configured = settings.setup;
    if (edited) {
      const { conditions, unannounced } = state;
      takeSetup({ state, settings, ts: conditions.ts, result: {}, changed: unannounced }, edited);
    }
    return twin;
  }

  /** The time of its newest message, in epoch milliseconds. */
  get ts(): number | null {
    const { ts } = this.state.conditions;
    return Number.isFinite(ts) ? ts : null;
  }

  save(): Uint8Array {
    return encodeState(STATE_VERSION, this.state);
  }

  view(): TwinView {
    return viewOf(this.state);
  }

  step(seq: number, message: Message, findPart: FindPart, hide?: HideGauging): StepResult {
    const { state, settings } = this;
    const { ts } = message;
    const result: StepResult = {};
    const changed: Suggestion[] = state.unannounced;
    const occasion = { state, settings, ts, result, changed };
    const isRemark =
      message.kind === 'event' &&
      (message.fields.event === 'note' || message.fields.event === 'dismiss');

    if (!isRemark && ts > state.conditions.ts) {
      // Taken on leaving an instant, a snapshot holds all the messages of that instant.
      if (isSnapshotDue(state.history, state.conditions.ts, ts)) snapshot(state, settings);
      noteGrinding(state.wear, advanceTo(state.conditions, ts));
    }
    if (message.kind === 'telemetry') takeTelemetry(occasion, message.fields);
    else if (message.kind === 'event') takeEvent(occasion, message.fields);
    else
      takePart(
        state,
        settings,
        { seq, ts, fields: message.fields, findPart, hide },
        result,
        changed,
      );

    if (!isRemark) {
      if (isFallOverdue(state.wear, ts)) inferDress(occasion);
      review(state, settings, changed);
    }
    if (changed.length > 0) result.suggestions = changed.splice(0);
    return result;
  }
}

function takeTelemetry(occasion: Occasion, fields: Record<string, number>): void {
  const { state, ts, result } = occasion;
  for (const name of Object.keys(fields)) {
    const value = fields[name]!;
    const outcome = readSignal(state.conditions, name, ts, value);
    if (outcome === 'faulty') (result.faulty ??= []).push(name);
    if (outcome !== 'used' || name !== 'wheel_wear_um') continue;
    if (readWear(state.wear, ts, value)) inferDress(occasion);
    state.conditions.features[WEAR_UM] = wearSinceDressUm(state.wear);
  }
}

function inferDress(occasion: Occasion): void {
  const { state, result, changed } = occasion;
  const ts = state.wear.fellTs;
  const fromTs = renewWheels({ ...occasion, ts }, 'inferred');
  answer(state.book, ts, { kind: 'dress', fromTs }, changed);
  result.inferred = [{ ts, fields: { event: 'dress', note: 'The wear reading fell to zero' } }];
}
