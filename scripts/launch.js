import { join } from 'node:path';
import { install } from './install.js';
import { runNode } from './run-node.js';
import { npmStep, ROOT, StepError } from './steps.js';

const [task, ...args] = process.argv.slice(2);

/** @returns {Promise<void>} */
function build() {
  return npmStep('Building', ['run', '--silent', 'build'], '"npm run build" shows all its output.');
}

/** @returns {Promise<number>} */
async function start() {
  await build();
  return runNode([join(ROOT, 'dist/grindtwin.js'), 'demo', ...args]);
}

/** @returns {Promise<number>} */
async function test() {
  await build();
  // If one cannot be had, the tests that need it fail, and the others still run.
  const provision = await runNode(['--import', 'tsx', 'scripts/provide-programs.ts'], {
    cwd: ROOT,
  });
  if (provision > 1) return provision;
  return runNode([join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', ...args], { cwd: ROOT });
}

/** @returns {Promise<number>} */
async function bench() {
  await build();
  return runNode(['--import', 'tsx', 'test/bench/speed/main.ts', ...args], { cwd: ROOT });
}

/**
 * npm passes SIGTERM to the shell that it started us with, and Debian's shell dies without passing
 * it on. So the loss of our parent is taken as that signal.
 * @returns {void}
 */
function stopWithParent() {
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.kill(process.pid, 'SIGTERM');
  }, 200).unref();
}

try {
  stopWithParent();
  await install();
  if (task === 'start') process.exitCode = await start();
  if (task === 'test') process.exitCode = await test();
  if (task === 'bench') process.exitCode = await bench();
} catch (error) {
  if (!(error instanceof StepError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
