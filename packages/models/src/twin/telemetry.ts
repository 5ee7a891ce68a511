import { answer } from '../advice';
import { readSignal } from './conditions';
import { readPower } from './cutting-power';
import { renewWheels } from './events';
import { WEAR_UM } from './features';
import type { Occasion } from './occasion';
import type { TwinState } from './state';
import { readWear, wearSinceDressUm } from './wear';

export function takeTelemetry(occasion: Occasion, fields: Record<string, number>): void {
  const { state, monitor, ts, result } = occasion;
  let screened: Partial<Record<string, number>> = fields;
  for (const name of Object.keys(fields)) {
    const value = fields[name]!;
    const outcome = readSignal(state.conditions, name, ts, value);
    if (outcome === 'faulty') (result.faulty ??= []).push(name);
    if (outcome !== 'used') screened = { ...screened, [name]: undefined };
    else if (name === 'wheel_wear_um') {
      if (Number.isNaN(state.wear.readingUm)) backdateWear(state, value);
      if (readWear(state.wear, ts, value)) inferDress(occasion);
      state.conditions.features[WEAR_UM] = wearSinceDressUm(state.wear);
    }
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
