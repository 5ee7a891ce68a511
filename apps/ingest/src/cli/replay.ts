import { InvalidArgumentError, type Command } from 'commander';
import type { CliContext } from './context';
import { withLogOptions, type LogFlags } from './log-options';

export interface ReplayFlags extends LogFlags {
  out?: string;
  json?: boolean;
  gaugeEvery?: number;
  scoreFrom?: string;
}

export function registerReplay(program: Command, context: CliContext): void {
  const command = program
    .command('replay')
    .description('run the twin over logs, and say whether it would have helped')
    .option('--out <file>', "write every part's prediction and measurement as CSV")
    .option('--json', 'print the summary as JSON')
    .option(
      '--gauge-every <n>',
      'show the twin one gauged part in n, and score it on the rest',
      wholeNumber,
    )
    .option('--score-from <time>', 'score only parts ground from this time on');
  withLogOptions(command).action(async (paths: string[], flags: ReplayFlags) => {
    const { runReplay } = await import('./run-replay');
    await runReplay(paths, flags, context);
  });
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up, such as 20.');
}
