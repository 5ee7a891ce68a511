import { expect, test } from 'vitest';
import { demoMachines } from '.';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './units';

test.each([1, 7, 13, 19])('each story holds when the demo starts at %i h', (hour) => {
  const nowMs = Date.UTC(2026, 5, 10, hour, 17);
  const [steady, drifting, worn] = demoMachines(nowMs).map(({ grinder }) => {
    const { messages } = grinder.advanceTo(nowMs);
    expect(Math.abs(nowMs - grinder.settings.startMs - DAY_MS)).toBeLessThan(3 * HOUR_MS);
    expect(messages.length).toBeLessThan(22_000);
    expect(grinder.hidden.activity).toBe('grinding');
    expect(Math.abs(grinder.hidden.heightUm)).toBeLessThan(4);
    return grinder;
  });

  const { parts } = steady!.advanceTo(nowMs + HOUR_MS);
  expect(Math.max(...parts.map(({ truth }) => Math.abs(truth.height_dev_um)))).toBeLessThan(3.5);

  expect(drifting!.hidden.heightUm).toBeGreaterThan(3.3);
  drifting!.apply({ kind: 'operator', mode: 'off' });
  drifting!.advanceTo(nowMs + 45 * MINUTE_MS);
  expect(drifting!.hidden.heightUm).toBeGreaterThan(4);

  const { dresses } = worn!.advanceTo(nowMs + HOUR_MS);
  expect(dresses.map(({ atMs }) => atMs - nowMs)).toEqual([8 * MINUTE_MS]);
});

test('left alone for days, the machines stay near size', () => {
  const nowMs = Date.UTC(2026, 5, 10);
  for (const { grinder } of demoMachines(nowMs)) {
    const { parts } = grinder.advanceTo(nowMs + 3 * DAY_MS);
    expect(parts.filter(({ truth }) => Math.abs(truth.height_dev_um) > 8)).toEqual([]);
    expect(parts.filter(({ truth }) => truth.parallelism_um > 4)).toEqual([]);
  }
});
