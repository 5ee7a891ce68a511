import { chmod, copyFile, cp, mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const DIST = join(import.meta.dirname, '../dist');

/** A command started from an earlier build may still load that build's chunks. */
const OLD_CHUNKS_KEPT_MS = 10 * 60_000;

/** Chunks are named by their content and the entry goes in last, so `dist` runs at every moment. */
export async function installService(bundle: string): Promise<void> {
  const chunks = join(DIST, 'chunks');
  await mkdir(chunks, { recursive: true });
  for (const name of await readdir(join(bundle, 'chunks'))) {
    await replaceFile(join(bundle, 'chunks', name), join(chunks, name), 0o644);
  }
  await replaceFile(join(bundle, 'grindtwin.js'), join(DIST, 'grindtwin.js'), 0o755);
  for (const name of await readdir(chunks)) {
    const written = await stat(join(chunks, name)).catch(() => null);
    if (written && Date.now() - written.ctimeMs > OLD_CHUNKS_KEPT_MS) {
      await rm(join(chunks, name), { force: true });
    }
  }
}

/** Swaps a whole folder of `dist`, which is missing only between two renames. */
export async function installFolder(source: string, name: string): Promise<void> {
  const target = join(DIST, name);
  const incoming = `${target}.new-${process.pid}`;
  const outgoing = `${target}.old-${process.pid}`;
  await cp(source, incoming, { recursive: true });
  if (existsSync(target)) await rename(target, outgoing);
  await rename(incoming, target);
  await rm(outgoing, { recursive: true, force: true });
}

async function replaceFile(source: string, target: string, mode: number): Promise<void> {
  const incoming = `${target}.new-${process.pid}`;
  await copyFile(source, incoming);
  await chmod(incoming, mode);
  await rename(incoming, target);
}
