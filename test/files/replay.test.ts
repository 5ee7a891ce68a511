import { readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runCli } from '../rig';
import { minuteOf, replayed, swingingLog, type PredictionRow } from './predictions';
import { save } from './read';

const rms = (errors: number[]) => Math.hypot(...errors) / Math.sqrt(errors.length);
const forecasts = (rows: PredictionRow[]) => rows.map((row) => ({ ...row, measured: undefined }));
const logOf = (header: string, rows: string[]) => save([header, ...rows].join('\n'));

describe('scores', () => {
  test('with --gauge-every and --score-from, they are those of the hidden rows of --out', async () => {
    const args = ['--gauge-every', '10', '--score-from', minuteOf(100)];
    const { result, rows } = await replayed(save(swingingLog(300)), ...args);
    const scored = rows.flatMap((row, index) => {
      const { measured = NaN } = row;
      const lastShown = rows[index - (index % 10)]?.measured ?? NaN;
      return index >= 100 && index % 10 !== 0 ? [{ ...row, measured, lastShown }] : [];
    });
    const inside = scored.filter(({ low, measured, high }) => low <= measured && measured <= high);
    const near = (value: number): unknown => expect.closeTo(value, 9);
    expect(result.machines[0]).toMatchObject({ parts: 300, gauged: 300, shown: 30 });
    expect(result.machines[0]?.characteristics.height_dev_um).toMatchObject({
      scored: 180,
      rms_um: near(rms(scored.map((row) => row.measured - row.predicted))),
      coverage: near(inside.length / 180),
      baselines: {
        no_model_rms_um: near(rms(scored.map((row) => row.measured))),
        last_reading_rms_um: near(rms(scored.map((row) => row.measured - row.lastShown))),
      },
    });
  });

  test('the last reading is corrected by reported offsets', async () => {
    const rows = ['1,offset,2', '3,,', '3,,'].map(
      (cells, minute) => `${minuteOf(minute)},${cells}`,
    );
    const log = logOf('ts,height_dev_um,event,offset_um', rows);
    const { result } = await replayed(log, '--score-from', minuteOf(1));
    expect(result.machines[0]?.characteristics.height_dev_um?.baselines?.last_reading_rms_um).toBe(
      0,
    );
  });
});

describe('hidden measurements', () => {
  const config = save('defaults:\n  setup:\n    nominal_height_mm: 20\n', 'settings.yaml');
  /** Each part is announced, then has its height and its faces gauged in two late messages. */
  const lateLog = (hiddenUm: number) =>
    Array.from({ length: 12 }, (_, part) => {
      const um = part % 3 === 0 ? 1 : hiddenUm;
      const z_um = [0, um, 0, um, 0, um, 0, um];
      return [
        { ts: minuteOf(part), part_id: `P${part}` },
        { ts: minuteOf(part + 2), part_id: `P${part}`, height_mm: 20 + um / 1000 },
        { ts: minuteOf(part + 3), part_id: `P${part}`, faces: { left: { radius_mm: 9, z_um } } },
      ].map((message) => JSON.stringify(message));
    })
      .flat()
      .join('\n');

  test('change no prediction, start no part, and stand in --out', async () => {
    const args = ['--config', config, '--gauge-every', '3'];
    const [one, other] = await Promise.all(
      [2, 4].map((um) => replayed(save(lateLog(um)), ...args)),
    );
    expect(forecasts(other?.rows ?? [])).toEqual(forecasts(one?.rows ?? []));
    expect(one?.result.machines[0]).toMatchObject({ parts: 12, gauged: 12, shown: 4 });
    const ofP1 = other?.rows.filter(({ partId }) => partId === 'P1');
    expect(ofP1?.[0]).toMatchObject({
      ts: minuteOf(1),
      characteristic: 'height_dev_um',
      measured: 4,
    });
    expect(
      ofP1?.find(({ characteristic }) => characteristic === 'runout_um')?.measured,
    ).toBeCloseTo(4);
  });
});

describe('--out', () => {
  test('has a row for each part and each characteristic that is measured anywhere', async () => {
    const rows = ['A,,,', 'B,,1,', 'B,,,2', 'C,warm,,'].map(
      (cells, at) => `${minuteOf(at)},${cells}`,
    );
    const out = await replayed(
      logOf('ts,part_id,height_dev_um,runout_left_um,runout_right_um', rows),
    );
    expect(out.csv.split('\n')[0]).toBe('ts,part_id,characteristic,predicted,low,high,measured');
    expect(out.rows.map((row) => [row.partId, row.characteristic, row.measured])).toEqual([
      ['A', 'runout_um', undefined],
      ['B', 'runout_um', 2],
      ['C', 'runout_um', undefined],
    ]);
    const errorUm = Math.abs(2 - (out.rows[1]?.predicted ?? NaN));
    expect(out.result.machines[0]?.characteristics.runout_um?.rms_um).toBeCloseTo(errorUm, 9);
  });

  test('has heights where nothing is measured, and keeps text inert', async () => {
    const ids = ['=1+1', '"a,""b"""'].map((id, minute) => `${minuteOf(minute)},${id}`);
    const { csv } = await replayed(logOf('ts,part_id', ids));
    expect(csv).toContain(`Z,'=1+1,height_dev_um,`);
    expect(csv).toContain(`Z,"a,""b""",height_dev_um,`);
  });

  test('never overwrites an input, even under another name', async () => {
    const log = save(swingingLog(3));
    symlinkSync(log, `${log}.link`);
    const { code, stderr } = await runCli(['replay', log, '--out', `${log}.link`]);
    expect([code, readFileSync(log, 'utf8')]).toEqual([1, swingingLog(3)]);
    expect(stderr).toContain('would overwrite the input');
  });
});

test('each machine has its own twin and its own settings', async () => {
  const config = save('machines:\n  B:\n    gauge_delay_s: 60\n', 'settings.yaml');
  const rows = ['A,1', 'B,40', 'A,1', 'B,40'].map(
    (cells, minute) => `${minuteOf(minute)},${cells}`,
  );
  const both = await replayed(logOf('ts,machine,height_dev_um', rows), '--config', config);
  const alone = await replayed(
    logOf(
      'ts,machine,height_dev_um',
      rows.filter((row) => row.includes('A')),
    ),
  );
  expect(both.rows.filter(({ measured }) => measured === 1)).toEqual(alone.rows);
  expect(both.rows[1]?.ts).toBe(minuteOf(0));
});

describe('the summary', () => {
  const summaryOf = (log: string, ...args: string[]) => runCli(['replay', save(log), ...args]);

  test.each([
    [swingingLog(900), /^Verdict: The twin would help with height/],
    [swingingLog(10), /^Verdict: There is too little data/],
    [
      swingingLog(900).replace(/,[-\d.]+$/gm, ',0'),
      /^Verdict: For height the twin (is not|would not)/,
    ],
    [`ts,Size\n${minuteOf(0)},1`, /^Verdict: No verdict.*--map/s],
  ])('starts with an honest verdict: %#', async (log, verdict) => {
    expect(
      (await summaryOf(log, '--gauge-every', '20', '--score-from', minuteOf(5))).stdout,
    ).toMatch(verdict);
  });

  test('says what was skipped, as do the warnings', async () => {
    const { code, stdout, stderr } = await summaryOf(swingingLog(3).replace('21.000', 'warm'));
    expect(code).toBe(0);
    expect(stdout).toMatch(/3 rows read, 1 cell\s+skipped/);
    for (const text of [stdout, stderr])
      expect(text).toContain('line 2, coolant_temp_c: "warm" is not a number');
  });
});

test.each([
  [['missing.csv'], 'there is no such file'],
  [['.'], 'is a folder'],
  [['LOG', '--gauge-every', '0'], 'whole number'],
  [['LOG', '--score-from', 'noon'], '--score-from: "noon"'],
  [['LOG', '--out', 'no/such/folder.csv'], '--out: cannot write'],
])('replay %j fails with its cause and no stack trace', async (args, cause) => {
  const log = save(swingingLog(3));
  const { code, stderr } = await runCli([
    'replay',
    ...args.map((arg) => (arg === 'LOG' ? log : arg)),
  ]);
  expect(code).toBe(1);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/\n\s+at /);
});
