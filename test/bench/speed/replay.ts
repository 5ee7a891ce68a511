import { spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PROJECT_ROOT, tempFolder } from '../../rig';
import { rounded } from './usage';

const COMMAND = join(PROJECT_ROOT, 'dist/grindtwin.js');
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';
const ROWS_PER_CHUNK = 10_000;

/** Every row has three readings and a part; one part in 20 is gauged. */
function row(index: number): string {
  const swingC = Math.sin(index / 900);
  const noise = Math.sin(index * index);
  const ts = new Date(Date.UTC(2024, 0, 1) + index * 8000).toISOString();
  const readings = [21 + swingC, 20 + noise / 10, 9 + noise / 5].map((value) => value.toFixed(2));
  const heightUm = index % 20 === 0 ? (2 * swingC + noise / 2).toFixed(2) : '';
  return `${ts},${readings.join(',')},P${index},${heightUm}\n`;
}

function* log(rows: number, newestFirst: boolean): Generator<string> {
  yield 'ts,coolant_temp_c,ambient_temp_c,spindle_power_kw,part_id,height_dev_um\n';
  for (let start = 0; start < rows; start += ROWS_PER_CHUNK) {
    const length = Math.min(ROWS_PER_CHUNK, rows - start);
    yield Array.from({ length }, (_, at) =>
      row(newestFirst ? rows - 1 - start - at : start + at),
    ).join('');
  }
}

/** Time and memory of `replay`. A log that is newest first must be sorted on the way. */
export async function replay(): Promise<object[]> {
  const folder = tempFolder();
  const results = [];
  for (const [rows, newestFirst, flags] of [
    [1_000_000, false, ''],
    [250_000, false, '--out=out.csv'],
    [1_000_000, false, '--out=out.csv'],
    [1_000_000, true, '--out=out.csv'],
  ] as const) {
    await writeFile(join(folder, 'log.csv'), log(rows, newestFirst));
    const startedMs = performance.now();
    const args = ['--import', REPORT_USAGE, COMMAND, 'replay', 'log.csv', flags].filter(Boolean);
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    const usage = JSON.parse(stderr.slice(stderr.lastIndexOf('{'))) as NodeJS.ResourceUsage;
    results.push({
      rows,
      flags,
      order: newestFirst ? 'newest first' : 'oldest first',
      'elapsed s': rounded((performance.now() - startedMs) / 1000, 1),
      'processor s': rounded((usage.userCPUTime + usage.systemCPUTime) / 1e6, 1),
      'peak MB': rounded(usage.maxRSS / 1024),
    });
  }
  return results;
}
