import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Action, DataHealth, Machine, PartRecord } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { tempFolder } from '../rig';
import { refusal, restarted, startPlant } from './plant';

test('an entered name and zone win over the settings, after a restart too, until they are reset', async () => {
  const config = join(tempFolder(), 'grindtwin.yaml');
  writeFileSync(config, 'machines:\n  G1:\n    name: From the file\n');
  let plant = await startPlant({ config, timezone: 'Europe/London' });
  await plant.send('G1', 'telemetry', { coolant_temp_c: 20 });
  const { ts } = await plant.get<Machine>('/machines/G1');
  plant.clock.ms += 60_000;
  await plant.call('PUT', '/machines/G1/name', { name: ' <b>x</b> ' });
  await plant.call('PUT', '/plant', { timezone: 'Asia/Tokyo' });

  plant = await restarted(plant);
  expect(await plant.get('/machines/G1')).toMatchObject({ name: '<b>x</b>', ts });
  expect(await plant.get('/plant')).toMatchObject({
    timezone: 'Asia/Tokyo',
    started_timezone: 'Europe/London',
  });
  expect(plant.logged.join()).toContain('as entered on the Set-up page, and not Europe/London');

  expect(await plant.call('PUT', '/machines/G1/name', { name: null })).toMatchObject({
    name: 'From the file',
  });
  expect(await plant.call('PUT', '/plant', { timezone: null })).toMatchObject({
    timezone: 'Europe/London',
  });
  const actions = await plant.list<Action>('/actions');
  expect(actions.map(({ action }) => action)).toEqual(['timezone', 'name', 'timezone', 'name']);
  expect(() => plant.sql(() => ['DELETE FROM actions'])).toThrow('only ever added');
  expect(() => plant.sql(() => ["UPDATE actions SET who = 'x'"])).toThrow('only ever added');
});

test('a new zone applies at once to times that name none, and moves no stored time', async () => {
  const plant = await startPlant();
  await plant.send('G1', 'part', { ts: '2026-03-06T08:00:00' });
  await plant.call('PUT', '/plant', { timezone: 'Europe/Berlin' });
  await plant.send('G1', 'part', { ts: '2026-03-06T09:30:00' });
  const parts = await plant.list<PartRecord>('/machines/G1/parts');
  expect(parts.map(({ ts }) => ts)).toEqual([
    '2026-03-06T08:30:00.000Z',
    '2026-03-06T08:00:00.000Z',
  ]);
});

test('bad input names its cause, and changes nothing', async () => {
  const plant = await startPlant();
  await plant.send('G1', 'part', {});
  const shift = { name: 'Early', days: [1], start: '6', end: '14:00' };
  await expect(plant.call('PUT', '/plant', { timezone: 'Berlin' })).rejects.toThrow(
    'is not a time zone',
  );
  await expect(plant.call('PUT', '/plant', { timezone: 'UTC', shifts: [shift] })).rejects.toThrow(
    'shifts.0.start',
  );
  await expect(plant.call('PUT', '/plant')).rejects.toThrow('must be JSON');
  await expect(plant.call('PUT', '/machines/G1/name', { name: ' ' })).rejects.toThrow(/400.*name/);
  await expect(plant.call('PUT', '/alarms/settings', { coolant_min_c: 50 })).rejects.toThrow(
    'coolant_max_c',
  );
  await expect(plant.call('POST', '/machines/G2/archive')).rejects.toThrow('404');
  expect(await plant.list('/actions')).toEqual([]);
});

test('a change that cannot be stored is neither made nor recorded', async () => {
  const plant = await startPlant();
  await plant.send('G1', 'part', {});
  plant.sql(() => [refusal('machine_profiles')]);
  await expect(plant.call('PUT', '/machines/G1/name', { name: 'Rollers' })).rejects.toThrow('500');
  expect(await plant.get('/machines/G1')).toMatchObject({ name: 'G1' });
  expect(await plant.list('/actions')).toEqual([]);
});

test('an archived machine leaves the list and the alarms, keeps its data, and shows if it still sends', async () => {
  const plant = await startPlant();
  const hot = () => plant.send('G1', 'telemetry', { coolant_temp_c: 38 });
  const health = async () => (await plant.get<DataHealth>('/data-health')).machines;
  await plant.pass(60, hot);
  await plant.call('POST', '/machines/G1/archive');
  expect(await plant.list('/machines')).toEqual([]);
  expect(await plant.list('/machines?archived=true')).toMatchObject([{ id: 'G1' }]);
  expect(await health()).toMatchObject([{ archived: true, archived_but_sending: false }]);

  await plant.pass(100, hot);
  expect(await health()).toMatchObject([{ archived_but_sending: true }]);
  expect(await plant.history()).toEqual(['raised coolant', 'withdrawn coolant']);

  await plant.call('POST', '/machines/G1/restore');
  const { buckets } = await plant.get<{ buckets: { count: number }[] }>(
    '/machines/G1/series?signal=coolant_temp_c',
  );
  expect(buckets.reduce((sum, { count }) => sum + count, 0)).toBe(8);
  await plant.pass(60, hot);
  expect(await plant.listed()).toMatchObject([{ machine: 'G1', kind: 'coolant' }]);
});
