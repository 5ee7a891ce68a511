import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFolder } from './user-cache.js';

const PACKAGE = 'node_modules/better-sqlite3';
const BINARY = `${PACKAGE}/build/Release/better_sqlite3.node`;

/**
 * Whether a project has a SQLite that loads, after trying the one in the user's cache. One that
 * loads is kept there for the next clone.
 *
 * @param {string} root
 * @returns {boolean}
 */
export function provideSqlite(root) {
  const { version } = JSON.parse(readFileSync(join(root, PACKAGE, 'package.json'), 'utf8'));
  const key = [version, `abi${process.versions.modules}`, process.platform, process.arch].join('-');
  const [own, kept] = [join(root, BINARY), join(cacheFolder('better-sqlite3'), `${key}.node`)];
  if (loads(root)) {
    if (!existsSync(kept)) copyWhole(own, kept);
    return true;
  }
  if (!existsSync(kept)) return false;
  copyWhole(kept, own);
  if (loads(root)) return true;
  // It is damaged, or was built for another C library. The next one that loads takes its place.
  for (const file of [own, kept]) rmSync(file, { force: true });
  return false;
}

/**
 * Another clone may be reading the target, so it never stands half written. A copy that fails
 * costs only the time to compile.
 *
 * @param {string} from
 * @param {string} to
 * @returns {void}
 */
function copyWhole(from, to) {
  const partial = `${to}.${process.pid}.partial`;
  try {
    mkdirSync(dirname(to), { recursive: true });
    copyFileSync(from, partial);
    renameSync(partial, to);
  } catch (error) {
    rmSync(partial, { force: true });
    console.error(`SQLite was not copied to ${to}: ${String(error)}`);
  }
}

/**
 * Tried in a process of its own, since a module built for another Node can crash it.
 *
 * @param {string} root
 * @returns {boolean}
 */
function loads(root) {
  const trial = "new (require('better-sqlite3'))(':memory:').close()";
  return spawnSync(process.execPath, ['--eval', trial], { cwd: root }).status === 0;
}
