import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const cores = availableParallelism();
const BROWSER_TESTS = 'test/browser/**/*.test.ts';

// The groups run one after another. A service test keeps a server or two busy beside itself, and a
// browser test adds Chromium, so each group gets fewer workers than the one before it. Both also
// wait much, so two workers pay even on two cores.
const groups = [
  { name: 'unit', include: ['{packages,apps}/*/src/**/*.test.{ts,tsx}'], maxWorkers: cores },
  {
    name: 'service',
    include: ['test/**/*.test.ts'],
    exclude: [BROWSER_TESTS],
    maxWorkers: Math.max(2, Math.floor(cores / 2)),
  },
  { name: 'browser', include: [BROWSER_TESTS], maxWorkers: Math.max(2, Math.ceil(cores / 4)) },
];

export default defineConfig({
  // The dashboard's own tsconfig leaves JSX to Next.
  oxc: { jsx: { runtime: 'automatic' } },
  test: {
    setupFiles: ['test/rig/vitest-setup.ts'],
    // A worker loads the workspaces' source once, and not again for each file.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    projects: groups.map((group, groupOrder) => ({
      extends: true,
      test: { ...group, sequence: { groupOrder } },
    })),
  },
});
