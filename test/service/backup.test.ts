import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startService, tempFolder } from '../rig';
import { apiOf } from './client';
import { knowledgeOf, postAll, simulated } from './simulated';

test('a backup of a running service, restored elsewhere, gives the same answers', async () => {
  const service = await startService();
  await postAll(apiOf(service), 'G1', simulated(1, 0.5));
  const file = join(tempFolder(), 'plant.backup');
  const dataDir = tempFolder();
  const refusal = async (...args: string[]) => (await runCli(args)).stderr;

  expect((await runCli(['backup', file, '--data', service.dataDir])).code).toBe(0);
  expect(await refusal('backup', file, '--data', service.dataDir)).toContain('already exists');
  writeFileSync(`${file}.cut`, readFileSync(file).subarray(0, 100_000));
  expect(await refusal('restore', `${file}.cut`, '--data', dataDir)).toContain('malformed');

  expect((await runCli(['restore', file, '--data', dataDir])).code).toBe(0);
  expect(await refusal('restore', file, '--data', dataDir)).toContain('already holds data');
  const restored = await startService([], { dataDir });
  expect(await knowledgeOf(apiOf(restored), 'G1')).toEqual(await knowledgeOf(apiOf(service), 'G1'));
});
