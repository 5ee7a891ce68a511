import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { startInfluxDb, waitFor, type InfluxDb, type Service } from '../rig';
import { apiOf } from '../service/client';
import { countsIn, countsOf, knowledgeOfAll, loadOf, startSending, undisturbed } from './load';
import { BROKERS, startPlant } from './plant';

const load = loadOf(3);
let expected: Awaited<ReturnType<typeof undisturbed>>;
let influx: InfluxDb;

beforeAll(async () => {
  [expected, influx] = await Promise.all([undisturbed(load), startInfluxDb()]);
  expect(countsOf(expected).readings).toBe(load.filter(({ kind }) => kind === 'telemetry').length);
});

async function plantOn(broker: string) {
  const { bucket, ...plant } = await startPlant(broker, influx);
  return {
    ...plant,
    expectWhole: async (survivor: Service) => {
      await expect
        .poll(() => countsIn(influx, bucket), { interval: 200 })
        .toEqual(countsOf(expected));
      await expect.poll(() => knowledgeOfAll(survivor), { interval: 500 }).toEqual(expected);
      await survivor.stop();
    },
  };
}

describe.each(BROKERS)('on %s, nothing is lost or doubled', (broker) => {
  test('by kill -9 or SIGTERM under load', async () => {
    const plant = await plantOn(broker);
    let { service } = plant;
    const moments = fc.sample(fc.noBias(fc.integer({ min: 100, max: 900 })), {
      seed: 7,
      numRuns: 4,
    });
    const share = Math.ceil(load.length / moments.length);
    for (const [turn, moment] of moments.entries()) {
      const { progress, done } = startSending(
        service.mqttUrl,
        load.slice(turn * share, (turn + 1) * share),
      );
      await waitFor(() => progress.acknowledged >= moment, { what: 'messages', intervalMs: 1 });
      if (turn === 1) expect((await service.stop()).code).toBe(0);
      else await service.kill();
      service = await plant.restart();
      await done;
    }
    await plant.expectWhole(service);
  });

  test('by InfluxDB being away', async () => {
    const { service, expectWhole } = await plantOn(broker);
    await startSending(service.mqttUrl, load.slice(0, 2000)).done;
    await influx.stop();
    await startSending(service.mqttUrl, load.slice(2000)).done;
    await waitFor(() => service.child.stderr.includes('InfluxDB is held up'));
    await influx.restart();
    await expectWhole(service);
  });

  // A limit on file size fails writes as a full disk does, and needs no root to set or lift.
  test.runIf(process.platform === 'linux')(
    'by a full disk, which /readyz reports until it passes',
    async () => {
      const { service, expectWhole } = await plantOn(broker);
      const limitFiles = (bytes: string) =>
        execFileSync('prlimit', [`--pid=${service.child.process.pid}`, `--fsize=${bytes}:`]);
      await startSending(service.mqttUrl, load.slice(0, 2000)).done;
      limitFiles('4096');
      const { done } = startSending(service.mqttUrl, load.slice(2000));
      await expect
        .poll(async () => (await fetch(`${service.url}/readyz`)).text())
        .toContain('Messages cannot be stored');
      limitFiles('unlimited');
      await done;
      await apiOf(service).ready();
      await expectWhole(service);
    },
  );
});

test('nothing is lost when the broker restarts', async () => {
  const { service, mosquitto, expectWhole } = await plantOn('Mosquitto');
  const { progress, done } = startSending(service.mqttUrl, load);
  await waitFor(() => progress.acknowledged > 1000, { what: 'messages' });
  await mosquitto?.restart();
  await done;
  await expectWhole(service);
});

test('a twin whose saved state is damaged is rebuilt from the journal', async () => {
  const { service, restart, expectWhole } = await plantOn('the embedded broker');
  await startSending(service.mqttUrl, load).done;
  await service.stop();
  const db = new Sqlite(join(service.dataDir, 'grindtwin.db'));
  expect(db.prepare('UPDATE checkpoints SET state = substr(state, 1, 500)').run().changes).toBe(2);
  db.close();
  const again = await restart();
  expect(again.child.stderr).toContain('rebuilt from the journal');
  await expectWhole(again);
});
