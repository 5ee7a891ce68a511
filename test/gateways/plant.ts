import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { IClientOptions } from 'mqtt';
import { PROJECT_ROOT, startMosquitto, startService, tempFolder } from '../rig';
import { apiOf, gatewayTo } from '../service/client';

/** Writes a settings file, and gives the flag that names it. */
export function configFlag(yaml: string, folder = tempFolder()) {
  const path = join(folder, 'grindtwin.yaml');
  writeFileSync(path, yaml);
  return ['--config', path];
}

export const BROKERS = ['the embedded broker', 'Mosquitto'] as const;

export async function startBehind(broker: (typeof BROKERS)[number], settings: string) {
  const flags = broker === 'Mosquitto' ? ['--mqtt-url', (await startMosquitto()).url] : [];
  const service = await startService([...flags, ...configFlag(settings)]);
  const api = apiOf(service);
  await api.ready();
  return { api, mqttUrl: service.mqttUrl };
}

/** A gateway that publishes on topics of its own. */
export async function ownGateway(url: string, options?: IClientOptions) {
  const { client } = await gatewayTo(url, options);
  return (topic: string, payload: unknown, retain = false) =>
    client.publishAsync(topic, typeof payload === 'string' ? payload : JSON.stringify(payload), {
      qos: 1,
      retain,
    });
}

/** The YAML examples of the manual's page on gateways. */
export function manualExamples() {
  const page = readFileSync(join(PROJECT_ROOT, 'docs/gateways.md'), 'utf8');
  return [...page.matchAll(/```yaml\n([^`]*)```/g)].map(([, yaml = '']) => yaml);
}
