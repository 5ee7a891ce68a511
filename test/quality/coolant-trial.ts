import type { Characteristic, CoolantEffect, EventFields } from '@grindtwin/contracts';
import { COOLANT_SIGNALS, coolantEffect } from '@grindtwin/models/statistics';
import { SimulatedGrinder, type GrinderOptions } from '@grindtwin/simulator';

const HOUR_MS = 3_600_000;
const START_MS = Date.parse('2025-03-03T00:00:00Z');
const CHANGE_MS = START_MS + 12 * HOUR_MS;
/** The simulated bed takes on this share of a change in the coolant. */
const BED_SHARE = 0.8;
const DIAMETER_MM = 20;

export interface Trial extends Partial<GrinderOptions> {
  seed: number;
  stepC?: number;
  hoursAfter?: number;
}

/** Steps a simulated machine's chiller, and analyses nothing but the messages that it sends. */
export function coolantTrial({ stepC = 3, hoursAfter = 6, ...options }: Trial) {
  const grinder = new SimulatedGrinder({
    startMs: START_MS,
    start: 'warm',
    diameterMm: DIAMETER_MM,
    telemetryIntervalS: 60,
    script: [{ atMs: CHANGE_MS, command: { kind: 'coolant', setpointC: 20 + stepC } }],
    ...options,
  });
  const until = CHANGE_MS + hoursAfter * HOUR_MS;
  const { messages } = grinder.advanceTo(until);
  const traceOf = (name: string) =>
    messages
      .filter(({ payload }) => typeof payload[name] === 'number')
      .map(({ payload }) => ({ ts: timeOf(payload), value: payload[name] as number }));
  const data = {
    ts: CHANGE_MS,
    until,
    signals: Object.fromEntries(COOLANT_SIGNALS.map((name) => [name, traceOf(name)])),
    events: messages
      .filter(({ kind }) => kind === 'event')
      .map(({ payload }) => ({ ts: timeOf(payload), fields: payload as EventFields })),
  };
  const effectOn = (name: Characteristic): CoolantEffect =>
    coolantEffect(data, name, traceOf(name), { lower: -4, upper: 4 });
  const { traits } = grinder;
  // The wheels answer at once and the wrong way, so the bed has that much further to go.
  const trueDelayS = traits.bedLagS * (1 + Math.log(1 - traits.wheelUmPerC / traits.coolantUmPerC));
  const trueWedgeUmPerC = (BED_SHARE * traits.wedgeUradPerC * DIAMETER_MM) / 1000;
  return { traits, trueDelayS, trueWedgeUmPerC, effectOn };
}

function timeOf(payload: Record<string, unknown>): number {
  return new Date(payload.ts as string | number).getTime();
}
