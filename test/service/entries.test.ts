import type { EntryRecord, Page } from '@grindtwin/contracts';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { runCli, startService, tempFolder, type Service } from '../rig';
import { apiOf, at } from './client';

let service: Service;
let api: ReturnType<typeof apiOf>;
beforeAll(async () => {
  service = await startService();
  api = apiOf(service);
});

const lots = async (machine: string) =>
  (await api.parts(machine)).map(({ lot }) => lot ?? '-').join(' ');

test('a lot event names later parts by grinding time, and is taken back when withdrawn', async () => {
  await api.post('lots', 'part', [{ ts: at(0) }, { ts: at(10) }]);
  await api.post('other', 'part', { ts: at(15) });
  await api.post('lots', 'event', { ts: at(10), event: 'lot', lot: 'A' });
  await api.post('lots', 'part', [
    { ts: at(20) },
    { ts: at(30), lot: 'own' },
    { ts: at(40), part_id: 'P' },
    { ts: at(50) },
    { ts: at(60), ground_ts: at(5), height_dev_um: 1 },
    { ts: at(70), part_id: 'P', lot: 'gauge', height_dev_um: 1 },
  ]);
  expect(await lots('lots')).toBe('- - - A own gauge A');

  await api.post('lots', 'event', [
    { ts: at(45), event: 'lot', lot: 'C' },
    { ts: at(15), event: 'lot', lot: 'B' },
  ]);
  expect(await lots('lots')).toBe('- - - B own gauge C');

  const [a, b, c] = await api.events('lots');
  for (const [event, left] of [
    [c, '- - - B own gauge B'],
    [b, '- - - A own gauge A'],
    [a, '- - - - own gauge -'],
  ] as const) {
    await api.withdraw('lots', event?.entry);
    expect(await lots('lots')).toBe(left);
  }
  expect(await lots('other')).toBe('-');
});

test('a log file can start a lot', async () => {
  const [path, dataDir] = [join(tempFolder(), 'log.csv'), tempFolder()];
  writeFileSync(path, `ts,event,lot,height_dev_um\n${at(0)},lot,L7,\n${at(10)},,,1.5\n`);
  expect((await runCli(['import', path, '--machine', 'G1', '--data', dataDir])).code).toBe(0);
  expect(await apiOf(await startService([], { dataDir })).parts('G1')).toMatchObject([
    { lot: 'L7' },
  ]);
});

test('a lot typed in today changes nothing in the twin of an old log, nor makes it look heard from', async () => {
  await api.post('quiet', 'part', { ts: at(0), height_dev_um: 1 });
  const before = await api.machine('quiet');
  expect((await api.post('quiet', 'event?origin=screen', { event: 'lot', lot: 'A' })).status).toBe(
    200,
  );
  expect(await api.machine('quiet')).toEqual(before);
});

test('entries are listed once each across pages, and typed ones apart', async () => {
  await api.post('list', 'part', [
    { ts: at(0), part_id: 'A' },
    { ts: at(10), height_dev_um: 1, flatness_left_um: 2 },
    { ts: at(10), runout_um: 3 },
  ]);
  const offset = { ts: at(20), event: 'offset', offset_um: 2, suggestion_id: 's' };
  await api.post('list', 'event', offset);
  await api.post('list', 'event?origin=screen', { ...offset, ts: at(21) });
  await api.post('list', 'part?origin=screen', { ts: at(30), part_id: 'A', height_dev_um: 15 });
  const list = async (query: string) => {
    const items: EntryRecord[] = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const page: Page<EntryRecord> = await api.get(
        `/machines/list/entries?limit=1&cursor=${cursor}${query}`,
      );
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  };
  await api.withdraw('list', (await list('&origin=screen'))[0]?.entry);

  const typo = {
    ts: at(30),
    gauging: { part_id: 'A', ground_ts: at(0), measured: { height_dev_um: 15 } },
    withdrawn: { note: 'typo' },
  };
  expect(await list('&origin=screen')).toMatchObject([typo, { ts: at(21), repeated: true }]);
  expect(await list('')).toMatchObject([
    { event: { event: 'offset', offset_um: 2 }, repeated: false, withdrawn: null },
    { gauging: { measured: { runout_um: 3 } } },
    { gauging: { measured: { height_dev_um: 1, flatness_um: 2 } } },
    typo,
  ]);
});
