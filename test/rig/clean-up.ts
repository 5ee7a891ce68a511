type Step = () => Promise<void>;

const steps: Step[] = [];

export function atCleanUp(step: Step): void {
  steps.push(step);
}

/**
 * Ends every process and removes every folder that the rig made, newest first.
 * vitest calls it after each test file. A benchmark calls it itself.
 */
export async function cleanUp(): Promise<void> {
  for (let step = steps.pop(); step; step = steps.pop()) await step();
}
