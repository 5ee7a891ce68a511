import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withBuildLock } from './build-lock';
import { bundleService } from './bundle-service';
import { installFolder, installService } from './dist-folder';
import { runNode } from './run-node.js';
import { cacheFolder } from './user-cache.js';

const ROOT = join(import.meta.dirname, '..');
const SERVICE_OUT = join(ROOT, 'apps/ingest/out');
const WEB_OUT = join(ROOT, 'apps/web/out');
const MODELS_OUT = join(ROOT, 'packages/models/out');

async function buildAll(): Promise<void> {
  // turbo restores cached files over what is there, which would keep those of other builds.
  for (const out of [SERVICE_OUT, WEB_OUT, MODELS_OUT])
    await rm(out, { recursive: true, force: true });
  const exitCode = await runNode([join(ROOT, 'node_modules/turbo/bin/turbo'), 'run', 'build'], {
    cwd: ROOT,
    env: {
      TURBO_CACHE_DIR: cacheFolder('turbo'),
      ...process.env,
      TURBO_TELEMETRY_DISABLED: '1',
      NEXT_TELEMETRY_DISABLED: '1',
    },
    stdio: ['ignore', process.stderr, 'inherit'],
  });
  if (exitCode !== 0) throw new Error('see the errors above');
  await installFolder(WEB_OUT, 'web');
  await installFolder(MODELS_OUT, 'models');
  await installService(SERVICE_OUT);
}

async function buildService(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'grindtwin-bundle-'));
  try {
    await bundleService(folder);
    await installService(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

try {
  await (process.argv.includes('--service') ? buildService() : withBuildLock(buildAll));
} catch (error) {
  console.error(`Nothing was built: ${(error as Error).message}`);
  process.exitCode = 1;
}
