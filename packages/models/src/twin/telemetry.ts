import { HEAD_SIGNALS, headOf, type HeadSignal } from '@grindtwin/contracts';
import { answer } from '../advice';
import type { Readings } from '../process';
import { readSignal } from './conditions';
import { readPower } from './cutting-power';
import { renewWheels } from './events';
import { WEAR_UM } from './features';
import { joinSides, noteSide } from './heads';
import type { Occasion } from './occasion';
import type { TwinState } from './state';
import { readWear, wearSinceDressUm } from './wear';

/** True if the reading passed screening. */
function takeSignal(occasion: Occasion, name: string, value: number): boolean {
  const { state, ts, result } = occasion;
  const outcome = readSignal(state.conditions, name, ts, value);
  if (outcome === 'faulty') (result.faulty ??= []).push(name);
  if (outcome === 'used' && name === 'wheel_wear_um') {
    if (Number.isNaN(state.wear.readingUm)) backdateWear(state, value);
    if (readWear(state.wear, ts, value)) inferDress(occasion);
    state.conditions.features[WEAR_UM] = wearSinceDressUm(state.wear);
  }
  return outcome === 'used';
}

/** The readings that follow from a head's: both sides together, and the machine's own. */
function takeHeads(occasion: Occasion, signal: HeadSignal): Readings {
  const { state, ts, result } = occasion;
  const { sides, whole, problem } = joinSides(state.conditions, signal, ts, state.wear.dressTs);
  if (problem) (result.problems ??= []).push(problem);
  const names = HEAD_SIGNALS[signal];
  const both = sides && { [names.left]: sides.left, [names.right]: sides.right };
  if (whole === undefined) return { ...both };
  const used = takeSignal(occasion, signal, whole);
  if (!result.faulty?.includes(signal)) (result.derived ??= {})[signal] = whole;
  return { ...both, ...(used && { [signal]: whole }) };
}

export function takeTelemetry(occasion: Occasion, fields: Record<string, number>): void {
  const { state, monitor, ts, result } = occasion;
  let screened: Readings = fields;
  let headSignals: Set<HeadSignal> | undefined;
  for (const name of Object.keys(fields)) {
    const head = headOf(name);
    if (head) {
      noteSide(state.conditions, head, name, ts);
      (headSignals ??= new Set()).add(head.signal);
    }
    const pair = state.conditions.pairs?.[name as HeadSignal];
    if (pair?.derived) pair.derived = false;
    if (!takeSignal(occasion, name, fields[name]!)) screened = { ...screened, [name]: undefined };
  }
  if (headSignals) {
    const joined = [...headSignals].map((signal) => takeHeads(occasion, signal));
    screened = joined.reduce((all, some) => ({ ...all, ...some }), screened);
  }
  const coolantChange = monitor.telemetry(ts, screened);
  const kw = screened.spindle_power_kw;
  if (kw !== undefined) {
    readPower(
      state.power,
      state.conditions.features,
      ts,
      kw,
      state.process.activity === 'grinding',
    );
  }
  if (coolantChange)
    (result.inferred ??= []).push({ ts: coolantChange.ts, fields: coolantChange.fields });
}

/** A first reading tells of wear that the gauged parts already had in them. */
function backdateWear({ history, tracks }: TwinState, wearUm: number): void {
  for (const { features } of history) features[WEAR_UM] = wearUm;
  for (const { estimator } of tracks) {
    const term = estimator?.terms.find(({ feature }) => feature === WEAR_UM);
    if (term) term.anchor = term.origin = term.low = term.high = wearUm;
  }
}

export function inferDress(occasion: Occasion): void {
  const { state, monitor, result, changed } = occasion;
  const ts = state.wear.fellTs;
  const fields = { event: 'dress', note: 'The wear reading fell to zero' } as const;
  const fromTs = renewWheels({ ...occasion, ts }, 'inferred');
  answer(state.book, ts, { kind: 'dress', fromTs }, changed);
  monitor.event(ts, fields, state.setups.current);
  (result.inferred ??= []).push({ ts, fields });
}
