/**
 * Time and memory of `replay --out` on generated logs. Run "npm run build" first.
 * Usage: npx tsx test/bench/replay.ts [rows]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const COMMAND = resolve(import.meta.dirname, '../../dist/grindtwin.js');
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

const mostRows = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), 'grindtwin-bench-'));
const results = [];
try {
  for (const [rows, newestFirst] of [
    [mostRows / 4, false],
    [mostRows, false],
    [mostRows, true],
  ] as const) {
    await writeFile(join(folder, 'log.csv'), log(rows, newestFirst));
    const startedMs = performance.now();
    const args = ['--import', REPORT_USAGE, COMMAND, 'replay', 'log.csv', '--out', 'out.csv'];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    const usage = JSON.parse(stderr.slice(stderr.lastIndexOf('{'))) as NodeJS.ResourceUsage;
    results.push({
      rows,
      order: newestFirst ? 'newest first' : 'oldest first',
      'elapsed s': Math.round((performance.now() - startedMs) / 100) / 10,
      'processor s': Math.round((usage.userCPUTime + usage.systemCPUTime) / 1e5) / 10,
      'peak MB': Math.round(usage.maxRSS / 1024),
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(results);
