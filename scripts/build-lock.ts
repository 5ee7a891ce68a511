import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const LOCK = join(import.meta.dirname, '../.cache/build.lock');

/** Runs one build at a time in this folder: Next refuses a second, and both would write `out`. */
export async function withBuildLock(work: () => Promise<void>): Promise<void> {
  await mkdir(dirname(LOCK), { recursive: true });
  for (let waited = false; !(await tryToLock()); waited = true) {
    if (!waited) console.error(`Waiting for another build. If there is none, delete ${LOCK}.`);
    await sleep(250);
  }
  try {
    await work();
  } finally {
    await rm(LOCK, { force: true });
  }
}

async function tryToLock(): Promise<boolean> {
  const holder = Number(await readFile(LOCK, 'utf8').catch(() => ''));
  if (holder > 0 && !isRunning(holder)) await rm(LOCK, { force: true });
  try {
    await writeFile(LOCK, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
