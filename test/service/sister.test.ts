import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Action, EntryRecord, Page, WaitingForSister } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { startMosquitto, startService, tempFolder, waitFor } from '../rig';
import { apiOf, at } from './client';

const SETTINGS = `
instance: { name: north, machines: ['G*'] }
machines:
  G2: { sister: G1 }
  G3: { sister: H1 }
`;

test('a machine starts from its sister once, again for a new part type, and when asked', async () => {
  const config = join(tempFolder(), 'settings.yaml');
  writeFileSync(config, SETTINGS);
  const broker = await startMosquitto();
  const start = () => startService(['--config', config, '--mqtt-url', broker.url], { dataDir });
  const dataDir = tempFolder();
  let service = await start();
  const api = () => apiOf(service);
  const items = async <Item>(path: string) => (await api().get<Page<Item>>(path)).items;
  const waiting = async () =>
    (await items<WaitingForSister>('/waiting-for-sister')).map(({ reason }) => reason).join(' ');
  const setUp = (id: string, s: number, part_type: string) =>
    api().post(id, 'event', { ts: at(s), event: 'setup', part_type });
  const gauge = (id: string, fromS: number, count: number) =>
    api().post(
      id,
      'part',
      Array.from({ length: count }, (_, n) => ({ ts: at(fromS + 60 * n), height_dev_um: n / 10 })),
    );
  const starts = async () => (await api().events('G2')).filter(({ event }) => event === 'sister');
  const ask = (id: string, sister: string) =>
    fetch(`${service.url}/api/v1/machines/${id}/sister`, {
      method: 'POST',
      body: JSON.stringify({ sister }),
    });

  await setUp('G2', 0, 'A');
  await setUp('G3', 0, 'A');
  expect(await waiting()).toMatch(/No machine called "G1".* "H1" is not among this instance's/);
  await setUp('G1', 0, 'A');
  await gauge('G2', 60, 1);
  expect(await waiting()).toContain('"G1" has learned nothing yet');

  await gauge('G1', 60, 10);
  const taken = await waitFor(async () => (await api().machine('G2')).sister);
  expect(taken).toMatchObject({ machine: 'G1', gauged: 10, taken: ['other_heat', 'wear'] });
  expect(await waiting()).not.toContain('G1');
  const lists = [await starts(), await items<EntryRecord>('/machines/G2/entries')];
  expect(JSON.stringify(lists)).not.toContain('covariance');

  await setUp('G1', 1000, 'B');
  await gauge('G1', 1060, 5);
  await setUp('G2', 2000, 'B');
  await waitFor(async () => (await starts()).length === 2);
  await gauge('G2', 2060, 3);
  const { characteristics, sister } = await api().machine('G2');
  await fetch(`${service.url}/api/v1/machines/G2/rebuild`, { method: 'POST' });
  expect(await api().machine('G2')).toMatchObject({ characteristics, sister });

  for (const { entry } of await starts()) await api().withdraw('G2', entry);
  await service.kill();
  service = await start();
  await setUp('G2', 3000, 'A');
  await setUp('G2', 3100, 'B');
  await gauge('G2', 3200, 1);
  expect(await starts()).toMatchObject([{ voided: true }, { voided: true }]);
  expect((await api().machine('G2')).sister).toBeNull();

  expect(await (await ask('G3', 'G3')).text()).toContain('cannot be its own sister');
  expect(await (await ask('G3', 'G1')).json()).toMatchObject({ sister: { taken: null } });
  expect(await (await ask('G3', 'G1')).text()).toContain('already has all');
  expect(await items<Action>('/actions')).toMatchObject([{ action: 'sister', machine: 'G3' }]);
}, 30_000);
