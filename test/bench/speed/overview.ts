import { setTimeout as sleep } from 'node:timers/promises';
import type { MachineSummary, Overview } from '@grindtwin/contracts';
import mqtt from 'mqtt';
import { startInfluxDb, startMosquitto, startService, waitFor, type Service } from '../../rig';
import { encode, Publisher } from './publisher';
import { caughtUp } from './stack';
import { secondsAgo, trafficOf } from './traffic';
import { quantile, rounded, usageOf } from './usage';

const MACHINES_EACH = 500;
const OTHER_INSTANCES = 19;
const REFRESH_S = 30;
const HEARTBEAT_S = 10;
const POLL_MS = 2000;
const HISTORY_S = 300;
const MEASURED_S = 30;

/** Speaks for the other instances as they would, until `stop`. `bytes` counts topics and payloads. */
async function standInFor(url: string): Promise<{ bytes: number; stop: () => void }> {
  const client = await mqtt.connectAsync(url);
  let second = 0;
  const retain = (topic: string, message: object): void => {
    const payload = JSON.stringify(message);
    others.bytes += Buffer.byteLength(`grindtwin/instances/${topic}${payload}`);
    client.publish(`grindtwin/instances/${topic}`, payload, { retain: true });
  };
  const speak = (hall: number): void => {
    const name = `hall-${hall}`;
    const machines = Array.from({ length: MACHINES_EACH }, (_, index) => `H${hall}-G${index + 1}`);
    for (const [index, id] of machines.entries()) {
      if (second > 0 && index % REFRESH_S !== second % REFRESH_S) continue;
      const predicted_um = rounded(4.02 * Math.sin(hall + index * 2.4) ** 101, 2);
      const tolerance = { lower: -4, upper: 4, is_default: false };
      const isAtRisk = Math.abs(predicted_um) > 3.9;
      retain(`${name}/machines/${id}`, {
        ...{ id, name: id, simulated: true, ts: new Date().toISOString() },
        condition: isAtRisk ? 'warning' : 'ok',
        worst: { characteristic: 'height_dev_um', predicted_um, tolerance },
        advice: null,
      } satisfies MachineSummary);
    }
    if (second % HEARTBEAT_S !== 0) return;
    const claim = { machines, except: [], sparkplug_host_id: null };
    const where = { id: name, session: name, online: true, url: `http://${name}.invalid:8080` };
    retain(`${name}/state`, { name, ...where, ...claim });
  };
  const timer = setInterval(() => {
    for (let hall = 1; hall <= OTHER_INSTANCES; hall++) speak(hall);
    second++;
  }, 1000);
  const stop = (): void => {
    clearInterval(timer);
    client.end(true);
  };
  const others = { bytes: 0, stop };
  return others;
}

/** Asks as an open Plant page does, and says what that time cost the service. */
async function watched(service: Service, others: { bytes: number }): Promise<object> {
  const [before, bytesBefore, startedMs] = [
    usageOf(service.child.process.pid),
    others.bytes,
    performance.now(),
  ];
  const timesMs = [];
  let body = '';
  while (performance.now() - startedMs < MEASURED_S * 1000) {
    await sleep(POLL_MS);
    const askedMs = performance.now();
    body = await (await fetch(`${service.url}/api/v1/overview?limit=60`)).text();
    timesMs.push(performance.now() - askedMs);
  }
  const [after, seconds] = [
    usageOf(service.child.process.pid),
    (performance.now() - startedMs) / 1000,
  ];
  return {
    listed: (JSON.parse(body) as Overview).matching,
    'share of a core': rounded((after.cpuS - before.cpuS) / seconds, 3),
    MB: after.mb,
    'kB/s from the others': rounded((others.bytes - bytesBefore) / seconds / 1000),
    'a page, kB': rounded(body.length / 1000),
    'a page, ms': rounded(quantile(timesMs, 0.5)),
  };
}

/** One real instance among 19 stand-ins: first with no data of its own, and then with 500 machines. */
export async function overview(): Promise<object[]> {
  const [broker, influx] = await Promise.all([startMosquitto(), startInfluxDb()]);
  const own = Array.from({ length: MACHINES_EACH }, (_, index) => `G${index + 1}`);
  const service = await startService([
    ...['--mqtt-url', broker.url, '--influx-url', influx.url],
    ...['--instance-name', 'here', '--instance-machines', own.join()],
  ]);
  await waitFor(async () => (await fetch(`${service.url}/readyz`)).ok);
  const alone = { listed: 0, MB: usageOf(service.child.process.pid).mb };
  const others = await standInFor(broker.url);
  await sleep(5000);
  const idle = await watched(service, others);

  const publisher = await Publisher.connect(broker.port);
  const fromMs = secondsAgo(HISTORY_S);
  const history = [
    ...trafficOf({ machines: MACHINES_EACH, fromMs, seconds: HISTORY_S, parts: true }),
  ];
  await publisher.send(encode(history));
  await caughtUp(service, history.length);
  const [busy] = await Promise.all([
    watched(service, others),
    publisher.sendLive(MACHINES_EACH, MEASURED_S),
  ]);
  publisher.close();
  others.stop();
  return [alone, idle, busy];
}
