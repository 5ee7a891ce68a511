import { writeFileSync } from 'node:fs';
import type { Reporter, TestModule } from 'vitest/node';

/**
 * Writes `N passed, N failed, N skipped` to GRINDTWIN_COUNT_FILE, or else to standard output.
 * An error outside any test, such as a file that does not load, counts as a failure.
 */
export default class CountReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandledErrors: readonly unknown[]): void {
    const states = modules.flatMap((module) =>
      [...module.children.allTests()].map((test) => test.result().state),
    );
    const count = (wanted: string): number => states.filter((state) => state === wanted).length;
    const brokenSuites = modules
      .flatMap((module) => [module, ...module.children.allSuites()])
      .filter((suite) => suite.errors().length > 0);
    // A test is left pending when its worker dies.
    const failed =
      count('failed') + count('pending') + brokenSuites.length + unhandledErrors.length;
    const line = `${count('passed')} passed, ${failed} failed, ${count('skipped')} skipped`;
    writeFileSync(process.env.GRINDTWIN_COUNT_FILE ?? process.stdout.fd, `${line}\n`);
  }
}
