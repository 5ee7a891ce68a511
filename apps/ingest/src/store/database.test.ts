import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { openDatabase } from './database';

const FIRST = 'CREATE TABLE t (a); INSERT INTO t VALUES (1)';
const SECOND = 'ALTER TABLE t ADD b DEFAULT 2';
let path: string;

beforeEach(() => {
  const folder = mkdtempSync(join(tmpdir(), 'grindtwin-'));
  path = join(folder, 'test.db');
  return () => rmSync(folder, { recursive: true });
});

function rowsAfter(migrations: string[]) {
  const db = openDatabase(path, migrations);
  const rows = db.prepare('SELECT * FROM t').all();
  db.close();
  return rows;
}

test('each migration runs once, in order', () => {
  expect(rowsAfter([FIRST])).toEqual([{ a: 1 }]);
  expect(rowsAfter([FIRST, SECOND])).toEqual([{ a: 1, b: 2 }]);
  expect(rowsAfter([FIRST, SECOND])).toEqual([{ a: 1, b: 2 }]);
});

test('a migration that fails leaves the format before it', () => {
  expect(() => rowsAfter([FIRST, `${SECOND}; nonsense`])).toThrow('syntax error');
  expect(rowsAfter([FIRST])).toEqual([{ a: 1 }]);
});

test('data from a newer release is refused untouched', () => {
  rowsAfter([FIRST, SECOND]);
  const before = readFileSync(path);
  expect(() => rowsAfter([FIRST])).toThrow('format 2, from a newer grindtwin');
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('a file that is no database is named as such', () => {
  writeFileSync(path, 'not a database, but long enough to be taken for one'.repeat(9));
  expect(() => openDatabase(path)).toThrow('is damaged, or is not a database');
});
