import { expect, test } from 'vitest';
import { read, valuesOf } from './read';

const T = 1_800_000_000;
const log = (header: string, ...rows: (string | number)[][]) =>
  [header, ...rows.map((row) => row.join(','))].join('\n');

test('files are merged by time, with readings ahead of parts of the same instant', async () => {
  const parts = log('ts,part_id', [T, 'A'], [T + 2, 'B']);
  const sensors = log('ts,x', [T, 1], [T + 1, 2], [T + 2, 3]);
  for (const files of [
    [parts, sensors],
    [sensors, parts],
  ]) {
    const { sent } = await read(files);
    expect(sent.map(({ x, part_id }) => x ?? part_id)).toEqual([1, 'A', 2, 3, 'B']);
  }
});

test('shuffled rows, too many to sort in memory, come out in order', async () => {
  const count = 90_001;
  const rows = Array.from({ length: count }, (_, index) => (index * 7919) % count);
  const sorted = await read(['ts,x', ...rows.map((x) => `${T + x},${x}`)].join('\n'));
  const values = valuesOf(sorted, 'x');
  expect([values.length, values.findIndex((x, index) => x !== index)]).toEqual([count, -1]);
  expect(sorted.notes).toContain('sorted by time');
});

test('a newest-first export gives the messages of an oldest-first one, ties included', async () => {
  const rows = [
    [T, 1],
    [T, 2],
    [T + 60, 3],
    [T + 60, 3],
    [T + 120, 4],
  ];
  const forwards = await read(log('ts,height_dev_um', ...rows));
  expect((await read(log('ts,height_dev_um', ...rows.reverse()))).sent).toEqual(forwards.sent);
});

test('identical rows are different parts, but the same file again is not', async () => {
  const text = log(
    'ts,part_id,height_dev_um',
    [T, 'A', 1],
    [T, 'A', 1],
    [T, 'A', 1],
    [T, '', 1],
    [T, '', 1],
  );
  const once = await read(text);
  expect(new Set(once.sent.map((message) => JSON.stringify(message))).size).toBe(5);
  const twice = await read([text, text]);
  expect(twice.sent).toEqual(once.sent);
  expect(twice.reports.map(({ duplicates }) => duplicates)).toEqual([0, 5]);
});

test('a part with no id gets the same one in every export that holds it', async () => {
  const first = log('ts,height_dev_um', [T, 1], [T + 1, 2]);
  const second = log('Height dev (µm),Time', [2, T + 1], [3, T + 2]);
  expect(valuesOf(await read([first, second]), 'height_dev_um')).toEqual([1, 2, 3]);
  expect(valuesOf(await read(second), 'part_id')[0]).toBe(
    valuesOf(await read(first), 'part_id')[1],
  );
});

test('row numbers in a column called id do not make two files collide', async () => {
  const both = await read([log('id,ts,x', [1, T, 5]), log('id,ts,x', [1, T + 1, 6])]);
  expect(new Set(valuesOf(both, 'id')).size).toBe(2);
});

test('a machine column splits machines, and --machine names the rest', async () => {
  const text = log('ts,Machine,x', [T, '__proto__', 1], [T, '"Line 2,Süd=A\\"', 1], [T, '', 1]);
  const names = ['__proto__', 'Line 2,Süd=A\\'];
  expect(valuesOf(await read(text, { machine: 'G3' }), 'machine')).toEqual([...names, 'G3']);
  expect((await read(text)).skips).toEqual([expect.stringContaining('line 4, machine: is empty')]);
});

test('a nominal beside every part becomes a set-up ahead of the parts that it holds for', async () => {
  const { sent } = await read(
    log(
      'ts,height_mm,nominal_height_mm',
      [T, 20.001, 20],
      [T + 1, 20.002, 20],
      [T + 2, 12.001, 12],
    ),
  );
  expect(sent.map(({ height_mm, nominal_height_mm }) => height_mm ?? nominal_height_mm)).toEqual([
    20, 20.001, 20.002, 12, 12.001,
  ]);
});

test('a lot on every row does not turn readings into parts', async () => {
  const { sent } = await read(log('ts,x,lot,part_id', [T, 1, 'L1', ''], [T + 1, 2, 'L1', 'A']));
  expect(sent.filter(({ kind }) => kind === 'part')).toMatchObject([{ part_id: 'A', lot: 'L1' }]);
});
