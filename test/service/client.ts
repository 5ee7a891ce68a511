import type { Bucket, EventRecord, Machine, Page, PartRecord, Reject } from '@grindtwin/contracts';
import mqtt, { type IClientOptions, type MqttClient } from 'mqtt';
import { onTestFinished } from 'vitest';
import { waitFor } from '../rig';

export const T0 = Date.parse('2026-03-02T06:00:00Z');

/** The time so many seconds after `T0`. */
export const at = (seconds: number) => new Date(T0 + seconds * 1000).toISOString();

/** A running service's HTTP API. */
export function apiOf({ url }: { url: string }) {
  const machinePath = (id: string) => `/machines/${encodeURIComponent(id)}`;
  const get = async <Reply>(path: string) => {
    const response = await fetch(`${url}/api/v1${path}`);
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return (await response.json()) as Reply;
  };
  const all = async <Item>(path: string) => {
    const items: Item[] = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const page: Page<Item> = await get(`${path}?limit=1000&cursor=${cursor}`);
      items.push(...page.items);
      cursor = page.next;
    }
    return items.reverse();
  };
  const series = async (id: string, signal: string, query = '') =>
    (
      await get<{ buckets: Bucket[] }>(
        `${machinePath(id)}/series?signal=${encodeURIComponent(signal)}${query}`,
      )
    ).buckets;
  return {
    get,
    series,
    machine: (id: string) => get<Machine>(machinePath(id)),
    /** These lists are whole, and oldest first. */
    parts: (id: string) => all<PartRecord>(`${machinePath(id)}/parts`),
    events: (id: string) => all<EventRecord>(`${machinePath(id)}/events`),
    rejects: () => all<Reject>('/rejects'),
    /** How many readings of a signal are stored: 0 while the machine is unknown. */
    count: (id: string, signal: string) =>
      series(id, signal).then(
        (buckets) => buckets.reduce((sum, { count }) => sum + count, 0),
        () => 0,
      ),
    post: (id: string, kind: string, body: unknown) =>
      fetch(`${url}/api/v1${machinePath(id)}/messages/${kind}`, {
        method: 'POST',
        body: typeof body === 'string' ? body : JSON.stringify(body),
      }),
    withdraw: (id: string, entry?: number) =>
      fetch(`${url}/api/v1${machinePath(id)}/entries/${entry}/void?note=typo`, { method: 'POST' }),
    ready: () =>
      waitFor(async () => (await fetch(`${url}/readyz`)).ok, { what: 'the service to be ready' }),
    metric: async (name: string) => {
      const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
      return Number(
        lines
          .find((line) => line.startsWith(`grindtwin_${name} `))
          ?.split(' ')
          .at(-1),
      );
    },
  };
}

/** A machine's gateway. It is disconnected when the test ends. */
export async function gatewayTo(url: string, options: IClientOptions = {}) {
  const client: MqttClient = await mqtt.connectAsync(url, options);
  client.on('error', () => undefined);
  onTestFinished(() => client.endAsync(true));
  const send = (topic: string, payload: unknown, { qos = 1, retain = false } = {}) =>
    client.publishAsync(
      `grindtwin/${topic}`,
      typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload),
      { qos: qos as 0 | 1 | 2, retain },
    );
  return { client, send };
}
