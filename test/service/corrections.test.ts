import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { WireMessage } from '@grindtwin/contracts';
import { beforeAll, expect, test } from 'vitest';
import { runCli, startService, tempFolder, type Service } from '../rig';
import { apiOf, at } from './client';
import { knowledgeOf, postAll, simulated } from './simulated';

const messages = simulated(5, 1, 0).filter(({ payload }) => payload.event !== 'setup');
const half = messages.findIndex(({ payload }) => String(payload.ts) >= at(1800));
let service: Service;
let api: ReturnType<typeof apiOf>;
let right: Awaited<ReturnType<typeof knowledgeOf>>;

beforeAll(async () => {
  service = await startService();
  api = apiOf(service);
  await postAll(api, 'right', messages);
  right = await knowledgeOf(api, 'right');
});

test('a withdrawn offset is forgotten by the twin, and kept by the record', async () => {
  const wrong: WireMessage = {
    kind: 'event',
    payload: { ts: messages[half]?.payload.ts, event: 'offset', offset_um: 20 },
  };
  await postAll(api, 'offset', messages.toSpliced(half, 0, wrong));
  const before = await knowledgeOf(api, 'offset');
  expect(before.twin).not.toEqual(right.twin);

  const entry = (await api.events('offset')).find(({ offset_um }) => offset_um === 20)?.entry;
  expect((await api.withdraw('right', entry)).status).toBe(409);
  expect((await api.withdraw('offset', entry)).status).toBe(200);
  expect((await api.withdraw('offset', entry)).status).toBe(409);

  const after = await knowledgeOf(api, 'offset');
  expect(after.twin).toEqual(right.twin);
  expect(after.parts).toEqual(before.parts);
  expect(after.events.filter(({ voided }) => voided)).toMatchObject([{ offset_um: 20 }]);
});

test('a withdrawn reading leaves its part free for the right one', async () => {
  await api.post('gauge', 'part', [
    { ts: at(0), part_id: 'A' },
    { ts: at(60), part_id: 'A', height_dev_um: 15 },
  ]);
  await api.withdraw('gauge', (await api.parts('gauge'))[0]?.gaugings[0]?.entry);
  expect((await api.machine('gauge')).parts).toMatchObject({ ground: 1, gauged: 0 });
  await api.post('gauge', 'part', { ts: at(90), part_id: 'A', height_dev_um: 1.5 });
  expect(await api.parts('gauge')).toMatchObject([
    {
      measured: { height_dev_um: 1.5 },
      gaugings: [{ measured: { height_dev_um: 15 }, voided: true }, { voided: false }],
    },
  ]);
  expect(await api.series('gauge', 'height_dev_um')).toMatchObject([{ max: 1.5, count: 1 }]);
});

test('older history imported later is learned from, and recorded predictions stay', async () => {
  const live = await startService();
  await postAll(apiOf(live), 'G1', messages.slice(half));
  const recorded = (await knowledgeOf(apiOf(live), 'G1')).parts;
  const file = join(tempFolder(), 'older.jsonl');
  writeFileSync(
    file,
    messages
      .slice(0, half)
      .map(({ payload }) => JSON.stringify(payload))
      .join('\n'),
  );
  const importIt = () => runCli(['import', file, '--machine', 'G1', '--data', live.dataDir]);

  expect(await importIt()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Another grindtwin is using') as string,
  });
  await live.stop();
  expect((await importIt()).stdout).toContain(`G1: imported ${half} new messages`);
  expect((await importIt()).stdout).toContain('G1: imported 0 new messages');

  const merged = await knowledgeOf(apiOf(await startService([], { dataDir: live.dataDir })), 'G1');
  expect(merged.parts.filter(({ backfilled }) => !backfilled)).toEqual(recorded);
  const backfilled = merged.parts.filter((part) => part.backfilled);
  expect(backfilled.length).toBeGreaterThan(100);
  expect(backfilled.map(({ predicted }) => predicted)).toEqual(
    right.parts.slice(0, backfilled.length).map(({ predicted }) => predicted),
  );
  expect(merged.twin).toEqual(right.twin);
});
