import { spawn } from 'node:child_process';
import { constants } from 'node:os';

/** @type {NodeJS.Signals[]} */
const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs a Node script in the foreground, and resolves to its exit code.
 *
 * @param {string[]} args The script and its arguments.
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<number>}
 */
export function runNode(args, options = {}) {
  return exitOf(spawn(process.execPath, args, { stdio: 'inherit', ...options }));
}

/**
 * Passes signals on to a process until it ends, and resolves to its exit code as a shell gives it.
 *
 * @param {import('node:child_process').ChildProcess} child
 * @returns {Promise<number>}
 */
export function exitOf(child) {
  /** @param {NodeJS.Signals} signal */
  const passOn = (signal) => void child.kill(signal);
  for (const signal of PASSED_ON) process.on(signal, passOn);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) => {
      for (const passed of PASSED_ON) process.off(passed, passOn);
      resolve(signal ? 128 + constants.signals[signal] : Number(code));
    });
  });
}
