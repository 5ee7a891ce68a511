import { beforeAll, describe, expect, test } from 'vitest';
import { startMosquitto, startService } from '../rig';
import { apiOf, at, gatewayTo, T0 } from './client';

describe.each(['the embedded broker', 'Mosquitto'])('through %s', (broker) => {
  let api: ReturnType<typeof apiOf>;
  let mqttUrl: string;

  beforeAll(async () => {
    const flags = broker === 'Mosquitto' ? ['--mqtt-url', (await startMosquitto()).url] : [];
    const service = await startService([...flags, '--timezone', 'Europe/Berlin']);
    ({ mqttUrl } = service);
    api = apiOf(service);
    await api.ready();
  });

  const values = async (machine: string, signal: string) =>
    (await api.series(machine, signal).catch(() => [])).map(({ mean }) => mean);
  const reasons = async (machine: string) =>
    (await api.rejects())
      .filter(({ source }) => source.includes(`/${machine}/`))
      .map(({ reason }) => reason);

  test('integers, text and decimal commas are all readings', async () => {
    const { send } = await gatewayTo(mqttUrl);
    for (const [i, value] of [21, 21.5, '21.6', '21,7'].entries()) {
      await send('floats/telemetry', { ts: at(i), coolant_temp_c: value });
    }
    await expect.poll(() => values('floats', 'coolant_temp_c')).toEqual([21, 21.5, 21.6, 21.7]);
  });

  test('a missing or bad field leaves the others stored', async () => {
    const { send } = await gatewayTo(mqttUrl);
    const bad = [null, 'NaN', '', 'UNAVAILABLE', 'warm'];
    await send(
      'gaps/telemetry',
      bad.map((value, i) => ({ ts: at(i), coolant_temp_c: value, spindle_power_kw: i })),
    );
    await expect.poll(() => values('gaps', 'spindle_power_kw')).toEqual([0, 1, 2, 3, 4]);
    expect(await values('gaps', 'coolant_temp_c')).toEqual([]);
    expect(await reasons('gaps')).toEqual(['coolant_temp_c: "warm" is not a number']);
  });

  test('rubbish between good messages is rejected, and stops nothing', async () => {
    const { send } = await gatewayTo(mqttUrl);
    const rubbish = [
      '{oops',
      '',
      Buffer.from([0xff, 0xfe, 0x01]),
      'x'.repeat(5e6),
      '7',
      '['.repeat(2e5) + ']'.repeat(2e5),
    ];
    for (const [i, payload] of rubbish.entries()) {
      await send('rubbish/telemetry', payload);
      await send('rubbish/telemetry', { ts: at(i), spindle_rpm: i });
    }
    await expect.poll(() => values('rubbish', 'spindle_rpm')).toEqual([0, 1, 2, 3, 4, 5]);
    expect(await reasons('rubbish')).toEqual([
      expect.stringContaining('not JSON'),
      'the payload is empty',
      'the payload is not UTF-8 text',
      'the payload has 5000000 bytes; the limit is 1048576',
      'expected a JSON object, but got 7',
      'the payload is nested beyond the limit of 32 levels',
    ]);
  });

  test('one instant in any spelling is one reading', async () => {
    const { send } = await gatewayTo(mqttUrl);
    const spellings = [
      T0 / 1000,
      T0,
      T0 * 1e3,
      T0 * 1e6,
      '2026-03-02T08:00:00+02:00',
      '2026-03-02 07:00:00',
    ];
    for (const ts of spellings) await send('instant/telemetry', { ts, spindle_rpm: 1 });
    await send('instant/telemetry', { ts: at(60), spindle_rpm: 2 });
    await expect.poll(() => values('instant', 'spindle_rpm')).toEqual([1, 2]);
    expect((await api.series('instant', 'spindle_rpm'))[0]).toMatchObject({ ts: at(0), count: 1 });
  });

  test("a wrong clock is rejected, and does not move the twin's", async () => {
    const { send } = await gatewayTo(mqttUrl);
    await send('clock/telemetry', { ts: at(0), spindle_rpm: 1 });
    await send('clock/telemetry', { ts: Date.now() + 365 * 86_400_000, spindle_rpm: 2 });
    await send('clock/telemetry', { ts: 12, spindle_rpm: 3 });
    await send('clock/telemetry', { ts: at(1), spindle_rpm: 4 });
    await expect.poll(() => values('clock', 'spindle_rpm')).toEqual([1, 4]);
    expect(await reasons('clock')).toEqual([
      expect.stringMatching(/365 days in the future.*clock/),
      expect.stringMatching(/before the year 2000/),
    ]);
    expect((await api.machine('clock')).ts).toBe(at(1));
  });

  test('a second delivery changes nothing', async () => {
    const { send } = await gatewayTo(mqttUrl);
    for (let delivery = 0; delivery < 2; delivery++) {
      await send(
        'twice/part',
        delivery ? { height_dev_um: 1, ts: at(0) } : { ts: at(0), height_dev_um: 1 },
      );
      await send('twice/event', { id: 'e1', event: 'offset', offset_um: 2 });
    }
    await send('twice/telemetry', { ts: at(1), spindle_rpm: 1 });
    await expect.poll(() => api.count('twice', 'spindle_rpm')).toBe(1);
    expect(await api.parts('twice')).toHaveLength(1);
    expect(await api.events('twice')).toHaveLength(1);
  });

  test('old readings after newer ones go to history, and the newest stays the latest', async () => {
    const { send } = await gatewayTo(mqttUrl);
    await send('flush/telemetry', { ts: at(3600), coolant_temp_c: 25 });
    await send(
      'flush/telemetry',
      Array.from({ length: 360 }, (_, i) => ({ ts: at(i * 10), coolant_temp_c: 20 + i / 100 })),
    );
    await expect.poll(() => api.count('flush', 'coolant_temp_c')).toBe(361);
    expect((await api.machine('flush')).signals.coolant_temp_c).toEqual({
      value: 25,
      ts: at(3600),
      quality: 'good',
    });
  });

  test('a sensor fault is a gap in the chart', async () => {
    const { send } = await gatewayTo(mqttUrl);
    const readings = [21, 0, -127, 3276.7, 21.1];
    await send(
      'dead/telemetry',
      readings.map((value, i) => ({ ts: at(i), coolant_temp_c: value, bed_temp_c: value })),
    );
    await expect.poll(() => values('dead', 'coolant_temp_c')).toEqual([21, 21.1]);
    expect(await values('dead', 'bed_temp_c')).toEqual([21, 21.1]);
  });

  test('a late measurement joins its part, and a counter that starts again makes new parts', async () => {
    const { send } = await gatewayTo(mqttUrl);
    await send('counter/part', { ts: at(0), part_id: 1 });
    await expect.poll(() => api.parts('counter').catch(() => [])).toHaveLength(1);
    const [announced] = await api.parts('counter');
    await send('counter/part', [
      { ts: at(10), part_id: 2 },
      { ts: at(900), part_id: 1, height_dev_um: 1.5, lot: 'L1' },
      { ts: at(8 * 3600), part_id: 2, height_dev_um: -1 },
    ]);
    await expect
      .poll(() => api.parts('counter'))
      .toMatchObject([
        {
          ts: at(0),
          part_id: '1',
          lot: 'L1',
          measured: { height_dev_um: 1.5 },
          predicted: announced?.predicted,
        },
        { ts: at(10), part_id: '2', gaugings: [] },
        { ts: at(8 * 3600), part_id: '2', measured: { height_dev_um: -1 } },
      ]);
  });

  test('a burst at QoS 2 is stored whole', async () => {
    const { send } = await gatewayTo(mqttUrl, broker === 'Mosquitto' ? { protocolVersion: 4 } : {});
    // Mosquitto refuses more than 20 unreleased QoS 2 messages from one publisher.
    const burst = broker === 'Mosquitto' ? 20 : 2000;
    for (let start = 0; start < 2000; start += burst) {
      const numbers = Array.from({ length: burst }, (_, i) => start + i);
      await Promise.all(
        numbers.map((i) => send('burst/telemetry', { ts: at(i), spindle_rpm: i }, { qos: 2 })),
      );
    }
    await expect.poll(() => api.count('burst', 'spindle_rpm')).toBe(2000);
  });

  test('the twin is published, retained', async () => {
    const { send, client } = await gatewayTo(mqttUrl);
    await client.subscribeAsync('grindtwin/out/twin');
    const published = new Promise((resolve) => client.once('message', resolve));
    await send('out/telemetry', { ts: at(0), coolant_temp_c: 22 });
    await published;

    const later = await gatewayTo(mqttUrl);
    const retained = new Promise((resolve) =>
      later.client.once('message', (_topic, payload) => resolve(JSON.parse(String(payload)))),
    );
    await later.client.subscribeAsync('grindtwin/out/twin');
    expect(await retained).toMatchObject({ id: 'out', signals: { coolant_temp_c: { value: 22 } } });
  });
});

test('a retained message is stored once, and with no ts is never a fresh reading', async () => {
  const mosquitto = await startMosquitto();
  const { send } = await gatewayTo(mosquitto.url);
  await send('timed/telemetry', { ts: at(0), spindle_rpm: 1 }, { retain: true });
  await send('untimed/telemetry', { spindle_rpm: 1 }, { retain: true });

  const first = await startService(['--mqtt-url', mosquitto.url]);
  await expect.poll(() => apiOf(first).rejects()).toMatchObject([{ count: 1 }]);
  await first.stop();
  const api = apiOf(await startService(['--mqtt-url', mosquitto.url], { dataDir: first.dataDir }));
  await expect
    .poll(() => api.rejects())
    .toMatchObject([{ count: 2, reason: expect.stringContaining('retained') as string }]);
  expect(await api.count('timed', 'spindle_rpm')).toBe(1);
  expect(await api.count('untimed', 'spindle_rpm')).toBe(0);
});
