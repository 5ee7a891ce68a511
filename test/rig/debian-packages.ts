import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** The C library must match the system's loader, so a newer one is never unpacked. */
const NEVER_UNPACKED = /^libc(6|-bin|-l10n)/;

/**
 * Unpacks packages into `root`, with whatever they need that this system lacks. It needs no
 * privilege and changes nothing else: apt keeps its lists in a folder of ours, so it does not
 * matter whether the system's are stale or empty.
 */
export async function unpackDebianPackages(names: readonly string[], root: string): Promise<void> {
  await mkdir(dirname(root), { recursive: true });
  const work = await mkdtemp(`${root}-partial-`);
  try {
    const unpacked = join(work, 'root');
    for (const file of await download(names, work)) await run('dpkg', ['-x', file, unpacked]);
    // Another test file may have finished the same work first.
    await rename(unpacked, root).catch((error: unknown) => {
      if (!existsSync(root)) throw error;
    });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function download(names: readonly string[], work: string): Promise<string[]> {
  await mkdir(join(work, 'lists/partial'), { recursive: true });
  await mkdir(join(work, 'archives/partial'), { recursive: true });
  const configFile = join(work, 'apt.conf');
  const config = [
    `Dir::State::Lists "${join(work, 'lists')}";`,
    `Dir::Cache "${work}";`,
    'Dir::Cache::pkgcache "pkgcache.bin";',
    'Debug::NoLocking "true";',
    'Acquire::Languages "none";',
    'Acquire::Retries "2";',
    '#clear APT::Update::Pre-Invoke;',
    '#clear APT::Update::Post-Invoke;',
    '#clear APT::Update::Post-Invoke-Success;',
  ];
  await writeFile(configFile, `${config.join('\n')}\n`);
  const apt = (...args: string[]): Promise<{ stdout: string; stderr: string }> =>
    run('apt-get', ['-c', configFile, ...args], {
      cwd: work,
      env: { ...process.env, LC_ALL: 'C' },
    });

  // One broken source must not stop the others, so a failed update matters only if the plan fails.
  const updateLog = await apt('update').then(({ stderr }) => stderr, String);
  const plan = await apt('install', '--simulate', '--no-install-recommends', ...names).catch(
    (error: unknown) => {
      throw new Error(`${updateLog}${(error as Error).message}`.trim());
    },
  );
  const lacking = plan.stdout.match(/(?<=^Inst )\S+/gm) ?? [];
  const wanted = new Set([...names, ...lacking.filter((name) => !NEVER_UNPACKED.test(name))]);
  await apt('download', ...wanted);
  const files = await readdir(work);
  return files.filter((file) => file.endsWith('.deb')).map((file) => join(work, file));
}
