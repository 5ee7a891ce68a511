import { existsSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { atCleanUp } from './clean-up';

export const PROJECT_ROOT = resolve(import.meta.dirname, '../..');

/** The folder of public data sets, if GRINDTWIN_FIELD_DATA names one. Use it in `test.skipIf`. */
export const fieldData: string | undefined = namedFieldData();

function namedFieldData(): string | undefined {
  const named = process.env.GRINDTWIN_FIELD_DATA;
  if (!named) return undefined;
  if (!existsSync(named)) throw new Error(`GRINDTWIN_FIELD_DATA names ${named}, which is missing`);
  return resolve(named);
}

/** A new empty folder, removed after the test file. */
export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'grindtwin-test-'));
  atCleanUp(() => rm(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}
