import { foundPartSchema, suspectsSchema } from '@grindtwin/contracts';
import { SimulatedGrinder } from '@grindtwin/simulator';
import { beforeAll, expect, test } from 'vitest';
import { startService, type Service } from '../rig';
import { at, call, Machine, scatter, simulate, START_MS } from './machine';

let service: Service;
beforeAll(async () => {
  service = await startService();
});

const suspectsOf = async (machine: Machine, query = '') =>
  suspectsSchema.parse(await machine.read(`/suspects?${query}`));

async function csvOf(id: string, query = '') {
  const url = `${service.url}/api/v1/machines/${encodeURIComponent(id)}/suspects.csv?${query}`;
  const response = await fetch(url);
  const [header = [], ...lines] = (await response.text())
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  const rows = lines.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
  return { response, rows };
}

/** Every fifth part is gauged. From minute 52 they are 9 µm too tall, and nobody says why. */
async function jumping(id: string) {
  const machine = new Machine(service, id);
  await machine.setUp(0, { part_type: 'Pin' }, 4);
  await machine.parts(3, 70, (minute) => ({
    lot: minute < 53 ? '=1+1' : 'B',
    ...(minute % 5 === 0 && { height_dev_um: scatter(minute) + (minute < 52 ? 0 : 9) }),
  }));
  return machine;
}

test('a jump makes every part since the last good one suspect, by lot', async () => {
  const suspects = await suspectsOf(await jumping('jump'), `from=${at(30)}`);
  expect(suspects).toMatchObject({ parts: 40, measured_out: 3, suspect: 16, unjudged: 0 });
  expect(suspects.lots).toMatchObject([
    { lot: 'B', parts: 17, measured_out: 3, suspect: 14, last_ts: at(69) },
    { lot: '=1+1', parts: 23, measured_out: 0, suspect: 2, first_ts: at(51) },
  ]);
});

test('the CSV keeps predicted apart from measured, and text inert', async () => {
  await jumping('Süd/"1"');
  const { response, rows } = await csvOf('Süd/"1"', `from=${at(30)}`);
  expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(response.headers.get('content-disposition')).toMatch(/^attachment; filename=/);
  expect(rows).toHaveLength(19);
  expect(rows[0]).toMatchObject({ lot: "'=1+1", part_id: 'P51', reason: 'before_reject' });
  for (const { gauged, measured_um, predicted_um, reason } of rows) {
    expect([gauged, measured_um !== '']).toEqual(
      reason === 'measured_out' ? ['true', true] : ['false', false],
    );
    expect(predicted_um).toMatch(/^-?\d/);
  }
  expect((await csvOf('Süd/"1"', 'lot=B')).rows).toHaveLength(17);
  expect((await csvOf('nobody')).response.status).toBe(404);
  expect((await csvOf('Süd/"1"', 'risk=2')).response.status).toBe(400);
});

test('a lone wild reading condemns only its own part, and the unknown is not called suspect', async () => {
  const machine = new Machine(service, 'chip');
  await machine.setUp(0, {}, 20);
  await machine.parts(1, 61, (minute) =>
    minute % 5 ? {} : { height_dev_um: minute === 50 ? 80 : scatter(minute) },
  );
  expect(await suspectsOf(machine, 'risk=0.6')).toMatchObject({
    measured_out: 1,
    suspect: 0,
    unjudged: 4,
  });
});

test('a part is found by its id on every machine, newest first', async () => {
  await jumping('one');
  const other = new Machine(service, 'two');
  await other.send('part', { ts: at(500), part_id: 'P54', height_dev_um: 1 });
  const find = async (query: string) => (await call(`${service.url}/api/v1/parts?${query}`)).body;

  const first = await find('part_id=P54&limit=1');
  expect(first.items).toMatchObject([{ machine: 'two', measured: { height_dev_um: 1 } }]);
  const rest = await find(`part_id=P54&cursor=${first.next as string}`);
  expect(foundPartSchema.array().parse(rest.items)[0]).toMatchObject({
    machine: 'one',
    lot: 'B',
    part_type: 'Pin',
    suspicions: [{ reason: 'before_reject', measured: null, tolerance: { upper: 4 } }],
  });
  expect(await find('part_id=%25')).toEqual({ items: [], next: null });
});

test('on a simulated machine, the list holds the parts that really are out of tolerance', async () => {
  const grinder = new SimulatedGrinder({
    seed: 7,
    startMs: START_MS,
    start: 'warm',
    operator: 'late',
    telemetryIntervalS: 60,
    script: [{ atMs: Date.parse(at(360)), command: { kind: 'coolant', setpointC: 24 } }],
  });
  const { messages, parts } = grinder.advanceTo(Date.parse(at(720)));
  await simulate(service, 'simulated', messages);

  const listed = new Set((await csvOf('simulated', `from=${at(60)}`)).rows.map((r) => r.part_id));
  const ungauged = parts.filter(({ gauged, groundMs }) => !gauged && groundMs > Date.parse(at(60)));
  const shareListed = (those: typeof parts) =>
    those.filter(({ partId }) => listed.has(partId)).length / those.length;
  const bad = ungauged.filter(({ truth }) => Math.abs(truth.height_dev_um) > 3);
  const wellInside = ungauged.filter(({ truth }) => Math.abs(truth.height_dev_um) < 1.5);
  expect(bad.length).toBeGreaterThan(50);
  expect(shareListed(bad)).toBeGreaterThan(0.95);
  expect(shareListed(wellInside)).toBeLessThan(0.1);
});
