import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child } from './child';
import { PROJECT_ROOT, tempFolder } from './folders';

const SQLITE = 'node_modules/better-sqlite3';
const SQLITE_BINARY = `${SQLITE}/build/Release/better_sqlite3.node`;

async function npm(cwd: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await new Child('npm', [...args, '--ignore-scripts'], { cwd })
    .ended;
  if (code !== 0) throw new Error(`npm ${args.join(' ')} failed:\n${stderr}`);
  return stdout;
}

/** A project outside the checkout, with what is in `dist/` packed and installed into it. */
export async function installTarball(): Promise<{ folder: string; command: string }> {
  const folder = tempFolder();
  const packed = await npm(PROJECT_ROOT, 'pack', '--silent', '--pack-destination', folder);
  const manifest = readFileSync(join(PROJECT_ROOT, SQLITE, 'package.json'), 'utf8');
  const { version } = JSON.parse(manifest) as { version: string };
  // SQLite can take minutes to compile, so it is held to the checkout's version, and gets its binary.
  const overrides = { 'better-sqlite3': version };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, overrides }));
  await npm(folder, 'install', `./${packed.trim()}`, '--prefer-offline', '--no-audit', '--no-fund');
  cpSync(join(PROJECT_ROOT, SQLITE_BINARY), join(folder, SQLITE_BINARY));
  return { folder, command: join(folder, 'node_modules/.bin/grindtwin') };
}
