import { request } from 'node:http';
import {
  machineSchema,
  partRecordSchema,
  seriesSchema,
  trendSchema,
  type Page,
  type PartRecord,
} from '@grindtwin/contracts';
import { io } from 'socket.io-client';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startService, type Service } from '../rig';
import { apiOf, at } from './client';

let service: Service;
let api: ReturnType<typeof apiOf>;

beforeAll(async () => {
  service = await startService();
  api = apiOf(service);
  await api.post(
    'G1',
    'telemetry',
    Array.from({ length: 100 }, (_, i) => ({ ts: at(i), coolant_temp_c: 20 + i / 10 })),
  );
  await api.post(
    'G1',
    'part',
    Array.from({ length: 30 }, (_, i) => ({
      ts: at(100 + (i >> 1)),
      part_id: `P${i}`,
      height_dev_um: i % 3,
    })),
  );
});

test('a post is answered once the twin has seen it', async () => {
  const response = await api.post('G2', 'telemetry', [
    { ts: at(0), coolant_temp_c: 21, spindle_rpm: 'fast' },
    { ts: at(0), coolant_temp_c: 21 },
  ]);
  expect(await response.json()).toEqual({
    accepted: 1,
    duplicates: 1,
    rejected: ['spindle_rpm: "fast" is not a number'],
  });
  expect(await api.machine('G2')).toMatchObject({
    data: 'old',
    simulated: false,
    signals: { coolant_temp_c: { value: 21 } },
  });
});

test('replies fit their schemas', async () => {
  const replies = [
    [machineSchema, await api.machine('G1')],
    [partRecordSchema, (await api.parts('G1'))[0]],
    [seriesSchema, await api.get('/machines/G1/series?signal=coolant_temp_c')],
    [trendSchema, await api.get('/machines/G1/trend')],
  ] as const;
  for (const [schema, reply] of replies) expect(schema.parse(reply)).toEqual(reply);
});

test('pages go newest first, and miss no part of a shared millisecond', async () => {
  const ids = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: Page<PartRecord> = await api.get(
      `/machines/G1/parts?limit=7&from=${at(101)}&to=${at(114)}&cursor=${cursor}`,
    );
    ids.push(...page.items.map((part) => part.part_id));
    cursor = page.next;
  }
  expect(ids).toEqual(Array.from({ length: 26 }, (_, i) => `P${27 - i}`));
});

test('a series has `from` inclusive and `to` exclusive, and at most `points` buckets', async () => {
  expect(await api.series('G1', 'coolant_temp_c', `&from=${at(10)}&to=${at(21)}&points=1`)).toEqual(
    [{ ts: at(10), min: 21, mean: expect.closeTo(21.5) as number, max: 22, count: 11 }],
  );
  expect(await api.series('G1', 'height_dev_um', '&points=1')).toMatchObject([
    { min: 0, mean: 1, max: 2, count: 30 },
  ]);
  expect(await api.count('G1', 'predicted.height_dev_um')).toBe(30);
});

test('a crowded trend keeps the extremes', async () => {
  const { measured } = trendSchema.parse(await api.get('/machines/G1/trend?points=1'));
  expect(measured.map(({ value }) => value).sort()).toEqual([0, 2]);
});

test.each([
  ['GET', '/machines/nobody', 404, 'No machine called "nobody"'],
  ['GET', '/machines/%E0', 400, 'decode'],
  ['GET', '/machines/G1/series', 400, 'signal'],
  ['GET', '/machines/G1/series?signal=x&from=yesterday', 400, '"yesterday" is not a time'],
  ['GET', `/machines/G1/parts?from=${at(5)}&to=${at(1)}`, 400, 'later than'],
  ['GET', '/machines/G1/parts?limit=1001', 400, 'limit'],
  ['GET', '/machines/G1/parts?cursor=abc', 400, 'cursor'],
  ['GET', '/nothing', 404, 'openapi.json'],
  ['DELETE', '/rejects', 405, 'GET'],
  ['POST', '/machines/G1/messages/gossip', 400, 'kind'],
  ['POST', '/machines/G1/messages/part', 400, 'empty'],
])('%s %s is a problem', async (method, path, status, detail) => {
  const response = await fetch(`${service.url}/api/v1${path}`, { method });
  expect(response.headers.get('content-type')).toContain('application/problem+json');
  expect(await response.json()).toMatchObject({
    status,
    detail: expect.stringContaining(detail) as string,
  });
});

test('a body past the limit, and a name with a control character, are refused', async () => {
  expect((await api.post('G1', 'part', ' '.repeat(2e6))).status).toBe(413);
  expect((await api.post('a\nb', 'part', {})).status).toBe(400);
});

test.each(['Line 2,Süd=A\\', '__proto__', 'constructor', '<b>x</b>', '=1+1'])(
  'a machine called %s keeps its name',
  async (name) => {
    await api.post(name, 'part', { ts: at(0), part_id: '<b>x</b>', lot: '=1+1' });
    expect((await api.machine(name)).id).toBe(name);
    expect(await api.parts(name)).toMatchObject([{ part_id: '<b>x</b>', lot: '=1+1' }]);
  },
);

test('OpenAPI describes the routes from their schemas', async () => {
  const { paths } = await api.get<{ paths: Record<string, unknown> }>('/openapi.json');
  expect(paths['/api/v1/machines/{id}/series']).toMatchObject({
    get: {
      parameters: expect.arrayContaining([
        expect.objectContaining({ name: 'id', in: 'path', required: true }),
        expect.objectContaining({ name: 'signal', in: 'query', required: true }),
        expect.objectContaining({ name: 'points', in: 'query', required: false }),
      ]) as unknown,
    },
  });
  expect(JSON.stringify(paths['/api/v1/machines/{id}/messages/{kind}'])).toContain('offset_um');
});

test('another site cannot use the service through a browser', async () => {
  const status = (headers: Record<string, string>) =>
    new Promise((resolve) =>
      request(`${service.url}/api/v1/machines`, { headers }, (reply) =>
        resolve(reply.resume().statusCode),
      ).end(),
    );
  expect(await status({ host: 'elsewhere.example' })).toBe(403);
  expect(await status({ origin: 'http://elsewhere.example' })).toBe(403);
  expect(await status({ origin: service.url })).toBe(200);
});

test('Socket.IO pushes only the machines that a page subscribes to', async () => {
  const socket = io(service.url);
  onTestFinished(() => void socket.close());
  const heard: [string, { id?: string; items?: PartRecord[] }][] = [];
  socket.onAny((name: string, data: never) => heard.push([name, data]));
  socket.emit('subscribe', { not: 'a list' });
  socket.emit('subscribe', ['G1']);
  await expect.poll(() => heard).toMatchObject([['machine', { id: 'G1' }]]);

  await api.post('G2', 'part', { ts: at(200), part_id: 'other' });
  await api.post('G1', 'part', { ts: at(200), part_id: 'pushed' });
  await expect
    .poll(() => heard.filter(([name]) => name === 'parts'))
    .toMatchObject([['parts', { items: [{ part_id: 'pushed' }] }]]);
  expect(heard.map(([, { id }]) => id)).not.toContain('G2');
});
