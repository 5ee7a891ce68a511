import type { WireMessage } from '@grindtwin/contracts';
import { SimulatedGrinder } from '@grindtwin/simulator';
import { apiOf, T0 } from './client';

/** What a simulated grinder sends in its first hours. */
export function simulated(seed: number, hours: number, gaugeDelayS = 120): WireMessage[] {
  const grinder = new SimulatedGrinder({
    seed,
    startMs: T0,
    gaugeDelayS,
    pauses: false,
    gaugeEvery: 10,
  });
  return grinder.advanceTo(T0 + hours * 3_600_000).messages;
}

/** Posts messages in their order. */
export async function postAll(
  api: ReturnType<typeof apiOf>,
  machine: string,
  messages: WireMessage[],
) {
  for (const { kind, payload } of messages) {
    const response = await api.post(machine, kind, payload);
    if (!response.ok) throw new Error(await response.text());
  }
}

/** What the service knows of a machine, less what depends on when and how its messages came. */
export async function knowledgeOf(api: ReturnType<typeof apiOf>, machine: string) {
  const { ts, signals, characteristics, parts, setup, suggestions, wheel } =
    await api.machine(machine);
  return {
    twin: { ts, signals, characteristics, parts, setup, suggestions, wheel },
    parts: (await api.parts(machine)).map((part) => ({ ...part, gaugings: part.gaugings.length })),
    events: (await api.events(machine)).map((event) => ({ ...event, entry: 0, origin: '' })),
    readings: await api.count(machine, 'coolant_temp_c'),
  };
}
