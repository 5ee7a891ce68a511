import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { OffsetCommand, Suggestion } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { startService, tempFolder, waitFor } from '../rig';
import { apiOf, gatewayTo } from './client';

/** Twenty minutes of parts that are at their upper limit, the last at `endMs`. */
const tallParts = (endMs: number) =>
  Array.from({ length: 40 }, (_, i) => ({
    ts: endMs - (39 - i) * 30_000,
    height_dev_um: 4.8 + Math.sin(i) / 5,
  }));

test('advice goes out on MQTT, and as a command only where that is on and the data is fresh', async () => {
  const config = join(tempFolder(), 'plant.yaml');
  writeFileSync(
    config,
    'machines:\n  auto: { auto_offset: { enabled: true } }\n  old: { auto_offset: { enabled: true } }\n',
  );
  const service = await startService(['--config', config]);
  const api = apiOf(service);
  const { client, send } = await gatewayTo(service.mqttUrl);
  const heard: [string, OffsetCommand & Suggestion][] = [];
  client.on('message', (topic, payload) =>
    heard.push([topic, JSON.parse(String(payload)) as never]),
  );
  await client.subscribeAsync(['grindtwin/+/suggestion', 'grindtwin/+/command'], { qos: 1 });

  await api.post('manual', 'part', tallParts(Date.now()));
  await api.post('old', 'part', tallParts(Date.now() - 3_600_000));
  await api.post('auto', 'part', tallParts(Date.now()));
  const [, command] = await waitFor(() =>
    heard.find(([topic]) => topic === 'grindtwin/auto/command'),
  );
  expect(command).toMatchObject({ command: 'offset', offset_um: -4 });
  expect(Date.parse(command.expires_ts) - Date.parse(command.ts)).toBe(60_000);
  expect(new Set(heard.map(([topic]) => topic.slice('grindtwin/'.length)))).toEqual(
    new Set(['manual/suggestion', 'old/suggestion', 'auto/suggestion', 'auto/command']),
  );

  await send('auto/event', { event: 'offset', offset_um: -4, suggestion_id: command.id });
  await expect
    .poll(() => api.get('/machines/auto/commands'))
    .toMatchObject({ items: [{ state: 'confirmed' }] });
  expect(await api.get('/machines/auto/suggestions?state=applied')).toMatchObject({
    items: [{ id: command.id }, { kind: 'gauge' }],
  });
});
