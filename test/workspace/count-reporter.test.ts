import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_ROOT, tempFolder } from '../rig';
import { Child } from '../rig/child';

const FILES = {
  'mixed.test.js': "test('a', () => {}); test.skip('b'); test('c', () => expect(1).toBe(2));",
  'unloadable.test.js': "import './missing.js';",
  'hook.test.js': "describe('d', () => { afterAll(() => { throw 1; }); test('e', () => {}); });",
};

test('the count includes a file that does not load and a hook that throws', async () => {
  const cwd = tempFolder();
  for (const [name, code] of Object.entries(FILES)) writeFileSync(join(cwd, name), code);
  const countFile = join(cwd, 'count');
  const vitest = join(PROJECT_ROOT, 'node_modules/vitest/vitest.mjs');
  const reporter = join(PROJECT_ROOT, 'scripts/count-reporter.ts');
  const args = [vitest, 'run', '--globals', `--reporter=${reporter}`];
  await new Child(process.execPath, args, { cwd, env: { GRINDTWIN_COUNT_FILE: countFile } }).ended;
  expect(readFileSync(countFile, 'utf8')).toBe('2 passed, 3 failed, 1 skipped\n');
});
