import { setTimeout as sleep } from 'node:timers/promises';

type Falsy = false | null | undefined | 0 | '';

export interface WaitOptions {
  /** What is awaited, for the error. By default, the condition's source. */
  what?: string;
  timeoutMs?: number;
  intervalMs?: number;
}

/** Resolves to the condition's first truthy result. A condition that throws is not yet met. */
export async function waitFor<T>(
  condition: () => T | Falsy | Promise<T | Falsy>,
  { what = String(condition), timeoutMs = 30_000, intervalMs = 25 }: WaitOptions = {},
): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    let cause: unknown;
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) {
      throw new Error(`Waited ${timeoutMs} ms for: ${what}`, { cause });
    }
    await sleep(intervalMs);
  }
}
