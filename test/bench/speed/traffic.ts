import type { MessageKind } from '@grindtwin/contracts';

export interface Sent {
  topic: string;
  payload: string;
}

export interface Traffic {
  machines: number;
  fromMs: number;
  seconds: number;
  /** Adds a part every 2 s, of which one in 20 is gauged in all five characteristics. */
  parts: boolean;
}

const DRESS_EVERY_S = 4 * 3600;
const rounded = (value: number): number => Math.round(value * 100) / 100;

export function sent(machine: number, kind: MessageKind, payload: object): Sent {
  return { topic: `grindtwin/G${machine + 1}/${kind}`, payload: JSON.stringify(payload) };
}

/** What one machine sends in one second. It is made up, and costs little beside what it loads. */
export function secondOf(machine: number, atMs: number, parts: boolean): Sent[] {
  const ts = new Date(atMs).toISOString();
  const second = Math.floor(atMs / 1000) + machine * 97;
  const noise = Math.sin((second % 100_003) ** 2);
  const swingC = Math.sin(second / 3000);
  const wearUm = (12 * (second % DRESS_EVERY_S)) / DRESS_EVERY_S;
  const messages = [
    sent(machine, 'telemetry', {
      ts,
      coolant_temp_c: rounded(21 + swingC + noise / 30),
      spindle_temp_c: rounded(34 + swingC - noise / 20),
      spindle_power_kw: rounded(9 + wearUm / 20 + noise / 5),
      wheel_wear_um: rounded(wearUm),
    }),
  ];
  if (!parts) return messages;
  if (second % DRESS_EVERY_S === 0) messages.push(sent(machine, 'event', { ts, event: 'dress' }));
  if (second % 2 !== 0) return messages;
  const gauging = second % 40 === 0 && {
    height_dev_um: rounded(swingC + wearUm / 6 + noise / 2),
    parallelism_um: rounded(2.5 + swingC / 4 + noise / 4),
    flatness_um: rounded(1.2 + noise / 8),
    runout_um: rounded(2 - noise / 5),
    perpendicularity_um: rounded(1.5 + noise / 6),
  };
  return [...messages, sent(machine, 'part', { ts, part_id: `P${second / 2}`, ...gauging })];
}

/** Four signals a second from each machine, in order of time. */
export function* trafficOf({ machines, fromMs, seconds, parts }: Traffic): Generator<Sent> {
  for (let second = 0; second < seconds; second++) {
    for (let machine = 0; machine < machines; machine++) {
      yield* secondOf(machine, fromMs + second * 1000, parts);
    }
  }
}

/** The whole second that lies so many seconds back. */
export function secondsAgo(seconds: number): number {
  return (Math.floor(Date.now() / 1000) - seconds) * 1000;
}
