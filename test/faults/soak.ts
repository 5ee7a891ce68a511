/**
 * `npx tsx test/faults/soak.ts [KILLS] [SEED]`, after a build. On each broker it kills the service
 * at seeded random moments under load, and then compares all with an undisturbed run.
 */
import { deepStrictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { cleanUp, startInfluxDb, waitFor } from '../rig';
import { countsIn, countsOf, knowledgeOfAll, loadOf, startSending, undisturbed } from './load';
import { BROKERS, startPlant } from './plant';

const [kills = 100, seed = 1] = process.argv.slice(2).map(Number);
/** One kill in this many comes late, among the writes to InfluxDB that follow the messages. */
const LATE_EVERY = 4;

try {
  const load = loadOf(kills / 4);
  const share = Math.ceil(load.length / kills);
  const [expected, influx] = await Promise.all([undisturbed(load), startInfluxDb()]);
  const moments = fc.sample(fc.noBias(fc.integer({ min: 1, max: 999 })), { seed, numRuns: kills });
  for (const broker of BROKERS) {
    const plant = await startPlant(broker, influx);
    let { service } = plant;
    for (const [turn, permille] of moments.entries()) {
      const part = load.slice(turn * share, (turn + 1) * share);
      const { progress, done } = startSending(service.mqttUrl, part);
      await waitFor(() => progress.acknowledged >= (part.length * permille) / 1000, {
        intervalMs: 1,
      });
      if (turn % LATE_EVERY === 0) await sleep(permille / 2);
      await service.kill();
      service = await plant.restart();
      await done;
    }
    const isWhole = async (): Promise<boolean> => {
      deepStrictEqual(await countsIn(influx, plant.bucket), countsOf(expected));
      deepStrictEqual(await knowledgeOfAll(service), expected);
      return true;
    };
    await waitFor(isWhole, { what: 'all to equal the undisturbed run', intervalMs: 1000 });
    console.log(`On ${broker}, ${kills} kills in ${load.length} messages changed nothing.`);
    await service.stop();
  }
} finally {
  await cleanUp();
}
