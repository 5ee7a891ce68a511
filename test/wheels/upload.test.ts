import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { LIMITS, type Action, type Upload, type UploadAnswers } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { restarted, START_MS, startPlant, type Plant } from '../alarms/plant';
import { replayed, swingingLog } from '../files/predictions';
import { runCli, startService, tempFolder, waitFor } from '../rig';
import { apiOf } from '../service/client';

/** An upload of some files to the service at `url`, which ends in a slash. */
async function upload(url: string, files: Record<string, string | Buffer>, token?: string) {
  const call = async (method: string, path: string, body?: string | Buffer) => {
    const headers = token ? { authorization: `Bearer ${token}` } : undefined;
    const response = await fetch(`${url}api/v1/uploads${path}`, { method, body, headers });
    if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
    return (await response.json()) as Upload;
  };
  const { id } = await call('POST', '');
  for (const [name, content] of Object.entries(files))
    await call('POST', `/${id}/files?name=${encodeURIComponent(name)}`, content);
  const view = () => call('GET', `/${id}`);
  const settled = () =>
    waitFor(async () => view().then((now) => !now.state.endsWith('ing') && now), {
      what: 'the upload to settle',
    });
  const start = () => call('POST', `/${id}/import`);
  return {
    id,
    view,
    start,
    settled,
    preview: (answers: Partial<UploadAnswers> = {}) =>
      call('POST', `/${id}/preview`, JSON.stringify(answers)).then(settled),
    compare: (request: object) => call('POST', `/${id}/compare`, JSON.stringify(request)),
    import: () => start().then(settled),
    cancel: () => call('DELETE', `/${id}`),
  };
}

function filesKept({ folder }: Plant) {
  const root = join(folder, 'grindtwin.uploads');
  return existsSync(root) ? readdirSync(root, { recursive: true }) : [];
}

const longLog = (rows: number) =>
  `ts,coolant_temp_c\n${Array.from({ length: rows }, (_, row) => `${START_MS - (rows - row) * 1000},${20 + (row % 7) / 10}`).join('\n')}`;

test('each doubt is asked as a field of the form, and never as a flag', async () => {
  const plant = await startPlant();
  const text = 'Time;Lot;Height dev (µm)\n01/02/2026 06:00;Süd;1,234\n';
  const sent = await upload(plant.url, { '../../a.csv': Buffer.from(text, 'latin1') });
  expect(filesKept(plant)).toEqual([sent.id, join(sent.id, '0')]);
  await expect(sent.start()).rejects.toThrow('409');

  const known = {
    timezone: 'UTC+1',
    date_order: 'dmy',
    decimal: 'comma',
    encoding: 'windows-1252',
    machine: '__proto__',
  } as const;
  for (const name of Object.keys(known)) {
    const { state, problem, files } = await sent.preview({ ...known, [name]: null });
    expect([state, problem?.answer]).toEqual(['unclear', name]);
    expect(problem?.text).not.toContain('--');
    expect(files[0]!.columns[1]).toMatchObject({ header: 'Lot', samples: ['Süd'], field: 'lot' });
  }
  expect((await sent.preview({ ...known, sheet: 'x', timezone: 'Mars' })).problem).toMatchObject({
    answer: 'timezone',
  });
  expect((await sent.preview(known)).state).toBe('ready');
  expect(await plant.list('/machines')).toEqual([]);

  expect((await sent.import()).machines).toMatchObject([{ machine: '__proto__', stored: 1 }]);
  expect(await plant.list('/machines/__proto__/parts')).toMatchObject([
    { ts: '2026-02-01T05:00:00.000Z', lot: 'Süd', measured: { height_dev_um: 1.234 } },
  ]);
  expect(filesKept(plant)).toEqual([]);
});

test('each file has its own mapping, and one without a header shows its columns', async () => {
  const plant = await startPlant();
  const sent = await upload(plant.url, {
    'oil.csv': 'ts,Oil\n2026-03-02T06:00:00Z,68\n',
    'bare.csv': '2026-03-02T06:00:01Z,1.5\n2026-03-02T06:00:02Z,2.5\n',
  });
  const first = await sent.preview({ machine: 'G1' });
  expect(first.problem?.answer).toBe('maps');
  expect(first.files[1]!.columns[1]).toMatchObject({ source: '2', samples: ['1.5', '2.5'] });
  const maps = [['2=coolant_temp_f'], ['2=height_dev_um']];
  expect((await sent.preview({ machine: 'G1', maps })).problem).toBeNull();
  await sent.import();
  expect(await plant.get('/machines/G1')).toMatchObject({
    signals: { coolant_temp_c: { value: 20 } },
    parts: { gauged: 2 },
  });
});

test('a comparison is that of replay, for the machine asked for, and stores nothing', async () => {
  const plant = await startPlant();
  const path = join(tempFolder(), 'a.csv');
  writeFileSync(path, swingingLog(120));
  const sent = await upload(plant.url, {
    'a.csv': swingingLog(120),
    'b.csv': 'ts,machine,height_dev_um\n2024-03-04T06:30:00Z,G2,40',
  });
  await expect(sent.compare({ machine: 'G1' })).rejects.toThrow('409');
  await sent.preview({ machine: 'G1' });
  await expect(sent.compare({ machine: 'G3' })).rejects.toThrow('400');
  await sent.compare({ machine: 'G1', gauge_every: 5, tolerance: { lower: -2, upper: 2 } });
  const { machines } = await waitFor(async () => (await sent.view()).comparison?.result);

  const { result } = await replayed(
    ...[path, '--follow-advice', '--machine', 'G1', '--gauge-every', '5', '--tolerance-um', '2'],
  );
  expect(machines).toMatchObject(result.closed_loop!.machines);
  expect(machines[0]!.series!.twin).toHaveLength(120);
  expect(await plant.list('/machines')).toEqual([]);
});

test('files go when cancelled, abandoned or left by a stop, and too much is refused at once', async () => {
  const plant = await startPlant();
  await (await upload(plant.url, { 'a.csv': longLog(3) })).cancel();
  expect(filesKept(plant)).toEqual([]);

  const abandoned = await upload(plant.url, { 'a.csv': longLog(3) });
  const status = await new Promise((resolve, reject) => {
    const address = `${plant.url}api/v1/uploads/${abandoned.id}/files?name=huge.csv`;
    const headers = { 'content-length': LIMITS.uploadBytes };
    request(address, { method: 'POST', headers }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on('error', reject)
      .flushHeaders();
  });
  expect(status).toBe(413);
  for (let open = 1; open < LIMITS.uploadsAtOnce; open += 1) await upload(plant.url, {});
  await expect(upload(plant.url, {})).rejects.toThrow('429');

  plant.clock.ms += 16 * 60_000;
  const last = await upload(plant.url, { 'b.csv': longLog(3) });
  expect(filesKept(plant)).toEqual([last.id, join(last.id, '0')]);
  await expect(abandoned.view()).rejects.toThrow('404');
  expect(filesKept(await restarted(plant))).toEqual([]);
});

test('live data is taken during an import, which can be stopped and made again', async () => {
  const plant = await startPlant();
  const rows = 60_000;
  const log = longLog(rows);
  expect(log.length).toBeGreaterThan(LIMITS.payloadBytes);
  const first = await upload(plant.url, { 'long.csv': log });
  await first.preview({ machine: 'G1' });
  await first.start();
  await waitFor(async () => (await first.view()).progress, { what: 'the first commit' });
  await plant.send('G1', 'part', { ts: START_MS });
  await expect.poll(() => plant.list('/machines/G1/parts')).toHaveLength(1);
  expect((await first.view()).progress).toBeLessThan(1);
  await first.cancel();

  const again = await upload(plant.url, { 'long.csv': log });
  await again.preview({ machine: 'G1' });
  const { stored, duplicates } = (await again.import()).machines[0]!;
  expect(Math.min(stored, duplicates)).toBeGreaterThan(0);
  expect(await apiOf({ url: plant.url.slice(0, -1) }).count('G1', 'coolant_temp_c')).toBe(rows);
});

test('an import is recorded with its user, and both ways in use the zone that was entered', async () => {
  const dataDir = tempFolder();
  const added = await runCli([
    'user',
    'add',
    'Ada',
    '--role',
    'engineer',
    '--program',
    '--data',
    dataDir,
  ]);
  const token = added.stdout.trim();
  const service = await startService([], { dataDir });
  const body = JSON.stringify({ timezone: 'Asia/Tokyo' });
  await fetch(`${service.url}/api/v1/plant`, { method: 'PUT', body });
  const log = (day: number) => `machine,ts,part_id\nG1,2026-03-0${day} 09:00:00,A${day}\n`;
  const sent = await upload(`${service.url}/`, { 'a.csv': log(2) }, token);
  await sent.preview();
  await sent.import();
  await service.stop();

  const path = join(tempFolder(), 'b.csv');
  writeFileSync(path, log(3));
  expect((await runCli(['import', path, '--data', dataDir])).stdout).toContain('1 new message');
  const plant = await startPlant({}, dataDir);
  expect(await plant.list('/machines/G1/parts')).toMatchObject([
    { ts: '2026-03-03T00:00:00.000Z' },
    { ts: '2026-03-02T00:00:00.000Z' },
  ]);
  expect((await plant.list<Action>('/actions')).slice(0, 2)).toMatchObject([
    { action: 'import', who: null },
    { action: 'import', who: 'Ada', machine: 'G1', summary: 'Started an import of a.csv' },
  ]);
});
