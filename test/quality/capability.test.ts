import {
  capabilityStudySchema,
  controlChartSchema,
  type Page,
  type PartRecord,
} from '@grindtwin/contracts';
import { beforeAll, expect, test } from 'vitest';
import { startService, type Service } from '../rig';
import { at, call, Machine, scatter } from './machine';

let service: Service;
beforeAll(async () => {
  service = await startService();
});

const studyOf = async (machine: Machine, query = '') =>
  capabilityStudySchema.parse(await machine.read(`/capability?${query}`));
const chartOf = async (machine: Machine, query = '') =>
  controlChartSchema.parse(await machine.read(`/control-chart?${query}`));
const freeze = (url: string, id: string, query: string) =>
  call(`${url}/api/v1/machines/${id}/control-chart/baseline?${query}`, 'PUT');

test('part types are kept apart to the part, each with its own tolerance', async () => {
  const machine = new Machine(service, 'types');
  await machine.setUp(0, { part_type: 'Pin' }, 4);
  await machine.gauged(0, 21, 1);
  // The part of minute 20 came before this, and that of minute 21 comes after the next.
  await machine.setUp(20, { part_type: '=Ring' }, 10);
  await machine.gauged(22, 37, -6);
  await machine.setUp(37, { part_type: 'Pin' });
  await machine.gauged(37, 47, 1);

  const [pins, rings] = [await studyOf(machine), await studyOf(machine, 'part_type=%3DRing')];
  expect(pins).toMatchObject({ part_type: 'Pin', part_types: ['Pin', '=Ring'] });
  expect(pins.characteristics).toMatchObject([{ n: 31, outside: 0, tolerance: { upper: 4 } }]);
  expect(rings.characteristics).toMatchObject([{ n: 15, outside: 0, tolerance: { upper: 10 } }]);
  expect(pins.characteristics[0]!.min).toBeGreaterThan(0);
  expect((await chartOf(machine, 'part_type=%3DRing')).points).toHaveLength(15);
  expect((await studyOf(machine, `to=${at(30)}`)).part_type).toBe('=Ring');
  expect(await machine.read('/capability?part_type=Cone')).toMatchObject({ status: 404 });
});

test('tolerances entered late judge the earlier parts too, and changed ones do not', async () => {
  const machine = new Machine(service, 'drawings');
  await machine.gauged(0, 12);
  const height = async (query?: string) => (await studyOf(machine, query)).characteristics[0];
  expect(await height()).toMatchObject({ n: 12, tolerance: { is_default: true } });
  await machine.setUp(12, {}, 3);
  expect(await height()).toMatchObject({ n: 12, tolerance: { upper: 3, is_default: false } });
  await machine.gauged(12, 20);
  await machine.setUp(20, {}, 2);
  await machine.gauged(20, 25);
  expect(await height()).toMatchObject({ n: 5, method: 'too_few', left_out: 'other_tolerance' });
  expect(await height(`to=${at(20)}`)).toMatchObject({ n: 20, left_out: null });
});

test('only standing measurements count: no prediction, and no withdrawn reading', async () => {
  const machine = new Machine(service, 'measured');
  await machine.setUp(0, {}, 4);
  await machine.parts(0, 60, (minute) =>
    minute % 2 ? {} : { height_dev_um: scatter(minute), flatness_um: 1 + scatter(minute) },
  );
  await machine.parts(60, 61, () => ({ height_dev_um: 80 }));
  const [height, flatness] = (await studyOf(machine)).characteristics;
  expect(height).toMatchObject({ n: 31, outside: 1, wild: 1, max: 80 });
  expect(flatness).toMatchObject({ n: 30, method: 'fitted_percentiles', cp: null, pp: null });

  const { items } = await machine.read<Page<PartRecord>>('/parts?limit=1');
  const entry = items[0]!.gaugings[0]!.entry;
  await call(`${service.url}/api/v1/machines/measured/entries/${entry}/void`, 'POST');
  const after = (await studyOf(machine)).characteristics[0]!;
  expect(after).toMatchObject({ n: 30, outside: 0, wild: 0 });
  expect(after.histogram.bins.reduce((sum, { count }) => sum + count, 0)).toBe(30);
  expect((await chartOf(machine)).points).toHaveLength(30);
});

test('many parts in one millisecond are each counted once, and the chart keeps the newest', async () => {
  const machine = new Machine(service, 'many');
  await machine.parts(0, 4500, (index) => ({ ts: at(0), height_dev_um: scatter(index) }));
  expect((await studyOf(machine)).characteristics[0]!.n).toBe(4500);
  expect(await machine.read('/suspects')).toMatchObject({ parts: 4500, measured_out: 0 });
  const { points, truncated } = await chartOf(machine);
  expect([points.length, points.at(-1)?.part_id, truncated]).toEqual([2000, 'P4499', true]);
});

test('a drift that the twin follows breaks the limits but not rule 1, and a jump breaks it', async () => {
  const machine = new Machine(service, 'drift');
  await machine.parts(0, 150, (minute) => ({ height_dev_um: minute / 50 + scatter(minute) }));
  await machine.parts(150, 151, () => ({ height_dev_um: 6 }));
  const { baseline, points } = await chartOf(machine, `from=${at(100)}`);
  const jump = points.pop()!;
  expect(points.every(({ measured }) => measured > baseline!.measured.upper)).toBe(true);
  expect(points.filter(({ rules }) => rules.includes(1))).toEqual([]);
  expect(jump.rules).toContain(1);
  expect(points[0]!.moving_range).toBeCloseTo(Math.abs(0.02 + scatter(100) - scatter(99)), 9);
});

test('limits stay where they were frozen, through new parts and a restart', async () => {
  const own = await startService();
  const machine = new Machine(own, 'G1');
  await machine.gauged(0, 12);
  expect(await chartOf(machine)).toMatchObject({ baseline: null, gaugings_needed: 18 });
  const refusal = await freeze(own.url, 'G1', '');
  expect([refusal.status, refusal.body.detail]).toEqual([422, expect.stringContaining('has 12')]);

  await machine.gauged(12, 30);
  const first = (await chartOf(machine)).baseline;
  expect(first).toMatchObject({ from: at(5), to: at(29), frozen_ts: null });
  await machine.gauged(30, 70, 0.5);
  expect((await chartOf(machine)).baseline).toEqual(first);

  const { body: chosen } = await freeze(own.url, 'G1', `from=${at(40)}&to=${at(70)}`);
  expect(chosen).toMatchObject({ n: 30, measured: { centre: expect.closeTo(0.5, 0) } });
  const { body: actions } = await call(`${own.url}/api/v1/actions`);
  expect(actions.items).toMatchObject([{ action: 'freeze_limits', machine: 'G1' }]);
  await machine.gauged(70, 100, -1);
  await own.stop();
  const again = new Machine(await startService([], { dataDir: own.dataDir }), 'G1');
  expect((await chartOf(again)).baseline).toEqual(chosen);
  expect((await chartOf(again, 'characteristic=runout_um')).baseline).toBeNull();
});
