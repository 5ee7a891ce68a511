import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STUDY_TRIALS } from '@grindtwin/models/grinding/fitting';
import { PLANNER_TOOLS } from '@grindtwin/models/planner';
import { expect, test } from 'vitest';
import { runCli, tempFolder } from '../rig';

const cwd = tempFolder();
const plan = (...args: string[]) => runCli(['plan', ...args], { cwd });
const write = (name: string, text: string) => writeFileSync(join(cwd, name), text);

write(
  'shaft.csv',
  'overhang_mm,after_cut_mm,after_spark_out_mm\n80,42.018,42.005\n120,42.028,42.006\n40,42.014,42.003\n',
);

test('alone, it lists every tool', async () => {
  const { code, stdout } = await plan();
  expect(code).toBe(0);
  for (const { id } of PLANNER_TOOLS) expect(stdout).toContain(`\n  ${id} `);
});

test('feed gives the feeds in the order of the rows, and reads its own output back', async () => {
  const { stdout, stderr } = await plan(
    'feed',
    'shaft.csv',
    '--max-feed',
    '0.5',
    '--exponent',
    '0.6',
    '--json',
  );
  expect(JSON.parse(stdout).feeds_mm_rev).toEqual(
    [0.271, 0.093, 0.5].map((feed) => expect.closeTo(feed, 3)),
  );
  expect(stderr).toContain('still the example’s: "Spindle speed" (630 rpm)');

  write('saved.json', stdout);
  const again = await plan(
    'feed',
    'saved.json',
    '--max-feed',
    '0,25',
    '--force-change-pct',
    '-10',
    '--out',
    'out.csv',
  );
  expect(again).toMatchObject({ code: 0, stderr: '' });
  expect(again.stdout).toContain('Feed from 0.046 to 0.250 mm/rev');
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toContain('\r\n40,0.25,360,');
});

test('surface fits each response that is present, whatever it is called', async () => {
  const rows = STUDY_TRIALS.map(({ x1, x2, x3, height_dev_um }) =>
    [x1, x2, x3, height_dev_um, 1 + 2 * x1! * x2!].join(),
  );
  write('experiment.csv', ['x1,x2,x3,height_dev_um,__proto__', ...rows].join('\n'));
  const { stdout } = await plan('surface', 'experiment.csv', '--json');
  const responses = new Map<string, { coefficients: object }>(
    Object.entries(JSON.parse(stdout).responses),
  );
  expect([...responses.keys()]).toEqual(['height_dev_um', '__proto__']);
  expect(responses.get('height_dev_um')!.coefficients).toMatchObject({
    intercept: expect.closeTo(24.82, 2),
    x1: expect.closeTo(2.479, 3),
    'x2^2': expect.closeTo(9.712, 2),
  });
  expect(responses.get('__proto__')!.coefficients).toMatchObject({ 'x1*x2': expect.closeTo(2, 9) });
});

test.each([
  [
    ['cutting', '--friction-angle-deg', '45'],
    /no chip can form.*\nIt is set by --friction-angle-deg/,
  ],
  [['cutting', 'shaft.csv'], /has no table to read it as/],
  [['feed', 'shaft.csv', '--out', 'shaft.csv'], /would overwrite the input/],
])('%s is refused with its cause', async (args, cause) => {
  expect(await plan(...args)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(cause),
  });
});
