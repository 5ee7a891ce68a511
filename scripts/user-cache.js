import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './steps.js';

/**
 * A folder for what is slow to compile or fetch, which every clone of this user shares. A user with
 * no home to write to gets one in the clone.
 *
 * @param {string} name
 * @returns {string}
 */
export function cacheFolder(name) {
  try {
    const base = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
    return writable(join(base, 'grindtwin', name));
  } catch {
    return writable(join(ROOT, '.cache', name));
  }
}

/**
 * @param {string} folder
 * @returns {string}
 */
function writable(folder) {
  mkdirSync(folder, { recursive: true });
  accessSync(folder, constants.W_OK);
  return folder;
}
