import mqtt from 'mqtt';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, runCli, startMosquitto, startService, waitFor, type Service } from '../rig';
import { minuteOf, replayed, swingingLog } from './predictions';
import { save } from './read';

interface LivePart {
  ts: string;
  part_id: string;
  measured: Record<string, number>;
  predicted: Record<string, { value: number; low: number; high: number }>;
}

const publish = (log: string, url: string, ...args: string[]) =>
  runCli(['publish', log, '--mqtt-url', url, '--machine', 'G1', ...args]);

async function listen(url: string) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  onTestFinished(() => client.endAsync(true));
  const heard: { topic: string; qos: number; payload: unknown }[] = [];
  client.on('message', (topic, payload, { qos }) => {
    heard.push({ topic, qos, payload: JSON.parse(String(payload)) });
  });
  await client.subscribeAsync('#', { qos: 1 });
  return heard;
}

async function partsGround({ url }: Service) {
  const machine = (await (await fetch(`${url}/api/v1/machines/G1`)).json()) as {
    parts?: { ground: number };
  };
  return machine.parts?.ground;
}

test('a row goes out as telemetry, part and event, at QoS 1 with its own time', async () => {
  const broker = await startMosquitto();
  const heard = await listen(broker.url);
  const ts = minuteOf(0);
  const log = save(
    `event,offset_um,height_dev_um,part_id,coolant_temp_c,ts\noffset,2,1.5,A,21,${ts}`,
  );
  const { code, stdout } = await publish(
    log,
    broker.url,
    '--prefix',
    'plant/a',
    '--machine',
    'G#1',
  );
  expect([code, stdout]).toEqual([0, expect.stringContaining('Published 3 messages')]);
  await expect
    .poll(() => heard)
    .toEqual([
      { topic: 'plant/a/G%231/telemetry', qos: 1, payload: { ts, coolant_temp_c: 21 } },
      { topic: 'plant/a/G%231/part', qos: 1, payload: { ts, part_id: 'A', height_dev_um: 1.5 } },
      { topic: 'plant/a/G%231/event', qos: 1, payload: { ts, event: 'offset', offset_um: 2 } },
    ]);
});

test('the service predicts exactly what replay does, even if the log is published twice', async () => {
  const repeats = `\n${minuteOf(400)},21,Same,1`.repeat(3);
  const late = `\n${minuteOf(401)},warm,Late,\n${minuteOf(402)},21,,2\n${minuteOf(403)},21,Late,1`;
  const log = save(swingingLog(400) + repeats + late);
  const service = await startService();
  for (let run = 0; run < 2; run++) expect((await publish(log, service.mqttUrl)).code).toBe(0);
  const { rows } = await replayed(log);
  expect(rows).toHaveLength(405);

  const liveRows = async () => {
    const response = await fetch(`${service.url}/api/v1/machines/G1/parts?limit=1000`);
    const { items } = (await response.json()) as { items: LivePart[] };
    return items.reverse().map(({ ts, part_id, measured, predicted }) => {
      const { value, low, high } = predicted.height_dev_um ?? {};
      const gauged = { characteristic: 'height_dev_um', measured: measured.height_dev_um };
      return { ts, partId: part_id, predicted: value, low, high, ...gauged };
    });
  };
  await expect.poll(liveRows).toEqual(rows);
});

test('flat out, it stays fewer than 1,000 messages ahead of a slow subscriber', async () => {
  const broker = await startMosquitto();
  const slow = await mqtt.connectAsync(broker.url, { protocolVersion: 5, reconnectPeriod: 0 });
  onTestFinished(() => slow.endAsync(true));
  const count = { heard: 0, confirmed: 0, greatestLead: 0 };
  const requests: (() => Promise<unknown>)[] = [];
  const confirmAfterDawdling = async () => {
    for (let trip = 0; trip < 30; trip++) await slow.publishAsync('idle', '', { qos: 1 });
    await requests.at(-1)?.();
  };
  slow.on(
    'message',
    (_topic, _payload, { properties: { responseTopic, correlationData } = {} }) => {
      const position = ++count.heard;
      count.greatestLead = Math.max(count.greatestLead, position - count.confirmed);
      if (responseTopic !== undefined) {
        requests.push(() => {
          count.confirmed = position;
          return slow.publishAsync(responseTopic, '', { properties: { correlationData } });
        });
      }
      if (position === 1) void requests[0]?.();
      else if (position - count.confirmed === 800) void confirmAfterDawdling();
    },
  );
  await slow.subscribeAsync(['grindtwin/+/telemetry', 'grindtwin/+/part'], { qos: 1 });

  expect(await publish(save(swingingLog(1000)), broker.url)).toMatchObject({ code: 0 });
  await expect.poll(() => count.heard).toBe(2000);
  expect(count.greatestLead).toBe(800);
});

test("through a broker with Mosquitto's default queue, the service confirms and gets every part", async () => {
  const broker = await startMosquitto({ config: ['max_queued_messages 1000'] });
  const service = await startService(['--mqtt-url', broker.url]);
  await waitFor(async () => (await fetch(`${service.url}/readyz`)).ok);
  const { code, stderr } = await publish(save(swingingLog(1500)), broker.url);
  expect([code, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  await expect.poll(() => partsGround(service)).toBe(1500);
});

test('with nobody subscribed, it says that the messages were dropped', async () => {
  const { code, stderr } = await publish(save(swingingLog(1000)), (await startMosquitto()).url);
  expect([code, stderr]).toEqual([
    0,
    expect.stringContaining('Nobody was subscribed to 2,000 messages'),
  ]);
});

test('--speed holds back later rows, and a broker lost meanwhile is an error', async () => {
  const broker = await startMosquitto();
  const heard = await listen(broker.url);
  const log = save(`ts,x\n${minuteOf(0)},1\n${minuteOf(600)},2`);
  const running = publish(log, broker.url, '--speed', '1');
  await waitFor(() => heard.length);
  await broker.stop();
  const { code, stderr } = await running;
  expect([code, heard.length]).toEqual([1, 1]);
  expect(stderr).toContain('stopped after 1 message');
});

test('a topic that the broker forbids is an error', async () => {
  const broker = await startMosquitto({
    config: [`acl_file ${save('topic write other/#\n', 'acl')}`],
  });
  const { code, stderr } = await publish(save(swingingLog(3)), broker.url);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/stopped after 0 messages.*may publish/s),
  ]);
});

test('an absent or refusing broker is named, and the password is not', async () => {
  const refusing = await startMosquitto({ allowAnonymous: false });
  const causes = [
    [await freePort(), 'Cannot connect'],
    [refusing.port, 'refused the login'],
  ] as const;
  for (const [port, cause] of causes) {
    const outcome = await publish(save(swingingLog(3)), `mqtt://plant:hunter2@127.0.0.1:${port}`);
    expect(outcome).toMatchObject({ code: 1, stdout: '' });
    expect(outcome.stderr).toContain(cause);
    expect(outcome.stderr).toContain(`127.0.0.1:${port}`);
    expect(outcome.stderr).not.toContain('hunter2');
  }
});

test('a doubt anywhere in the log, or a name that fits no topic, stops it before it connects', async () => {
  const absent = `mqtt://127.0.0.1:${await freePort()}`;
  const lateDoubt = save(`${swingingLog(3000)}\n2024-04-01 06:00,21,X,1`);
  expect((await publish(lateDoubt, absent)).stderr).toContain('--timezone');
  const dotted = save(`ts,machine,x\n${minuteOf(0)},..,1`);
  expect((await publish(dotted, absent)).stderr).toContain('".." cannot be part of a topic');
});
