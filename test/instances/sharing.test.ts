import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Alarm, Machine, Page, Upload } from '@grindtwin/contracts';
import { beforeAll, expect, test } from 'vitest';
import { edgeNode } from '../gateways/edge-node';
import { runCli, startMosquitto, startService, tempFolder, waitFor, type Server } from '../rig';
import { apiOf, gatewayTo } from '../service/client';
import { instanceOf, partsOf, type TestInstance } from './instance';

const ODD = '<b>a/b</b>,Süd';
const SHARED = {
  defaults: { auto_offset: { enabled: true } },
  sources: [
    { topic: 'plant/+/oil', machine_level: 2, fields: { coolant_temp_c: '.' } },
    { topic: 'plant/all', machine_path: 'id', fields: { ambient_temp_c: 'air' } },
    { sparkplug: 'Plant/Edge/+', machine_level: 3, fields: { spindle_power_kw: 'kW' } },
  ],
};

let broker: Server;
let north: TestInstance;
let south: TestInstance;
beforeAll(async () => {
  broker = await startMosquitto({ config: ['log_type subscribe', 'log_type unsubscribe'] });
  const servers = { mqttUrl: broker.url };
  north = await instanceOf('north', servers, { machines: ['N1', 'N2', ODD] }, SHARED);
  south = await instanceOf('south', servers, { machines: ['S*'], except: ['S9'] }, SHARED);
  // North has had the whole plant until now, and its session has the wildcards to show for it.
  const whole = await startService(['--data', north.data, '--mqtt-url', broker.url]);
  await apiOf(whole).ready();
  await whole.stop();
  await Promise.all([north.start(), south.start()]);
});

const signalsIn = async ({ api }: TestInstance) =>
  Object.fromEntries(
    (await api.get<Page<Machine>>('/machines')).items.map(({ id, signals }) => [
      id,
      Object.keys(signals).sort(),
    ]),
  );

test('each stores only its own machines, by every topic, and both list the whole plant', async () => {
  await waitFor(() => broker.log().match(/ grindtwin\/\+\/event\n/g)?.length === 3, {
    what: 'two subscriptions to the wildcard, and the end of one',
  });
  const { client, send } = await gatewayTo(broker.url);
  const node = await edgeNode(broker.url, 'Edge');
  await node.birth();
  for (const id of ['N1', 'S1', 'S9']) {
    await client.publishAsync(`plant/${id}/oil`, '21', { qos: 1 });
    await client.publishAsync('plant/all', JSON.stringify({ id, air: 20 }), { qos: 1 });
    await node.send('DBIRTH', id, [{ name: 'kW', type: 'Double', value: 9 }]);
  }
  await send('X1/telemetry', { coolant_temp_c: 21 });
  await send(`${ODD.replaceAll('/', '%2F')}/part`, partsOf(0));
  await send('S2/part', partsOf(30));

  const all = ['ambient_temp_c', 'coolant_temp_c', 'spindle_power_kw'];
  await expect.poll(() => signalsIn(north)).toEqual({ N1: all, [ODD]: [] });
  await expect.poll(() => signalsIn(south)).toEqual({ S1: all, S2: [] });
  const plant = [
    'S2 out on south',
    'N1 learning on north',
    'S1 learning on south',
    `${ODD} ok on north`,
  ];
  await Promise.all([north, south].map(({ listed }) => expect.poll(listed).toEqual(plant)));
  expect(await north.overview('?search=s&instance=south&limit=1')).toMatchObject({
    instances: [
      { name: 'north', state: 'up', machines: 2 },
      { name: 'south', url: south.url, state: 'up', machines: 2 },
    ],
    problems: [],
    matching: 2,
    items: [{ id: 'S2', worst: { characteristic: 'height_dev_um' } }],
    next: '1.0',
  });

  // North hears of S9 only where a topic cannot be narrowed to its machines.
  expect((await north.overview()).unowned).toMatchObject([{ id: 'S9', messages: 2 }]);
  const unowned = (await south.overview()).unowned.map(({ id, messages }) => `${id} ${messages}`);
  expect(unowned.sort()).toEqual(['S9 3', 'X1 1']);
  await expect
    .poll(async () => (await south.api.rejects()).map(({ reason }) => reason.slice(0, 17)).sort())
    .toEqual(['"S9" is not among', '"X1" is not among']);

  const kept = new Map<string, unknown>();
  client.on('message', (topic, payload) => kept.set(topic, JSON.parse(String(payload))));
  await client.subscribeAsync(['grindtwin/S2/twin', 'spBv1.0/STATE/+']);
  await expect
    .poll(() => Object.fromEntries(kept))
    .toMatchObject({
      'grindtwin/S2/twin': { owner: { name: 'south', url: south.url } },
      'spBv1.0/STATE/grindtwin-north': { online: true },
      'spBv1.0/STATE/grindtwin-south': { online: true },
    });
});

test('HTTP and an upload are told who owns the machine', async () => {
  const owner = `belongs to instance south (${south.url})`;
  const posted = await north.api.post('S1', 'part', { height_dev_um: 1 });
  expect([posted.status, await posted.text()]).toEqual([409, expect.stringContaining(owner)]);
  await expect(north.api.machine('S1')).rejects.toThrow(owner);

  const post = (path: string, body?: string) =>
    fetch(`${north.url}/api/v1/uploads${path}`, { method: 'POST', body });
  const { id } = (await (await post('')).json()) as Upload;
  await post(`/${id}/files?name=a.csv`, 'ts,machine,coolant_temp_c\n2026-03-02T06:00:00Z,S1,21\n');
  await post(`/${id}/preview`, '{}');
  await expect
    .poll(() => north.api.get(`/uploads/${id}`))
    .toMatchObject({ state: 'unclear', problem: { text: expect.stringContaining(owner) } });
});

test('what other instances say is checked, and a link that is not http is dropped', async () => {
  const { send } = await gatewayTo(broker.url);
  const summary = {
    name: 'E',
    simulated: false,
    condition: 'out',
    ts: null,
    worst: null,
    advice: null,
  };
  const presence = { name: 'east', id: 'e', session: '1', online: true, sparkplug_host_id: null };
  await send('instances/east/machines/E2', '{"id": "E2", "condition": 7');
  await send('instances/east/machines/E3', { ...summary, id: 'E4' });
  await send('instances/east/machines/N2', { ...summary, id: 'N2' });
  await send('instances/east/machines/E1', { ...summary, id: 'E1' });
  await send('instances/west/state', { ...presence, machines: ['*'], except: [] });
  const claim = { url: 'javascript:alert(1)', machines: ['E*'], except: [] };
  await send('instances/east/state', { ...presence, ...claim }, { retain: true });
  await expect
    .poll(() => north.overview('?instance=east'))
    .toMatchObject({
      instances: [{ name: 'east', url: null }, { name: 'north' }, { name: 'south' }],
      items: [{ id: 'E1' }],
      problems: [],
    });

  expect(await north.run('instance', 'forget', 'east')).toMatchObject({ code: 0 });
  await expect.poll(async () => (await north.overview()).instances).toHaveLength(2);
});

test('an owner that is down is shown so, and a command names the owner with no broker', async () => {
  await south.kill();
  await expect
    .poll(north.listed)
    .toEqual([
      'S1 owner_away on south',
      'S2 owner_away on south',
      'N1 learning on north',
      `${ODD} ok on north`,
    ]);
  expect((await north.overview()).instances[1]).toMatchObject({ name: 'south', state: 'down' });

  const log = join(tempFolder(), 'N1.csv');
  writeFileSync(log, 'ts,coolant_temp_c\n2026-03-02T06:00:00Z,21\n');
  const settings = ['--config', join(south.data, '../plant.yaml')];
  const importing = ['import', log, '--machine', 'N1', '--data', south.data];
  expect((await runCli([...importing, ...settings])).stderr).toContain('belongs to instance north');
  expect((await runCli(importing)).stderr).toContain('folder belongs to instance south');
});

test('two owners both say so and send no offsets, until one gives way', async () => {
  const { client, send } = await gatewayTo(broker.url);
  const commanded: string[] = [];
  client.on('message', (topic) => commanded.push(topic));
  await client.subscribeAsync('grindtwin/+/command', { qos: 1 });
  const body = JSON.stringify({ on_delay_s: 0, off_delay_s: 0 });
  await fetch(`${north.url}/api/v1/alarms/settings`, { method: 'PUT', body });
  const alarm = async () =>
    (await north.api.get<{ items: Alarm[] }>('/alarms')).items.find(
      ({ kind }) => kind === 'instances',
    );

  south.configure({ machines: ['S*', 'N2'] });
  await south.start();
  for (const [one, other] of [
    [north, 'south'],
    [south, 'north'],
  ] as const) {
    const said = `N2 has two owners: this instance and instance ${other}`;
    await waitFor(() => one.log().includes(said));
    expect(await (await fetch(`${one.url}/readyz`)).text()).toContain(said);
    expect(await one.api.metric('machines_with_two_owners')).toBe(1);
  }
  await expect.poll(alarm).toMatchObject({ active: true, priority: 'high' });

  await send('N2/part', partsOf(4.8));
  for (const [one, name] of [
    [north, 'north'],
    [south, 'south'],
  ] as const) {
    await expect.poll(async () => (await one.listed())[0]).toBe(`N2 two_owners on ${name}`);
    expect((await one.api.machine('N2')).suggestions[0]?.kind).toBe('offset');
  }
  expect(commanded).not.toContain('grindtwin/N2/command');

  await south.stop();
  south.configure({ machines: ['S*'] });
  await south.start();
  await expect.poll(alarm).toMatchObject({ active: false });
  expect(await north.api.metric('machines_with_two_owners')).toBe(0);
  expect(south.log()).toContain('holds N2, which this instance does not own');
  expect(Object.keys(await signalsIn(south))).not.toContain('N2');
  await send('N2/part', { ts: Date.now(), height_dev_um: 4.8 });
  await waitFor(() => commanded.includes('grindtwin/N2/command'));
});
