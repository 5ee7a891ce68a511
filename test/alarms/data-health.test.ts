import type { Accuracy, DataHealth, EventRecord, PartRecord } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { startPlant } from './plant';

const rms = (errors: number[]) =>
  Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length);

test('accuracy is that of the stored predictions, and leaves out what was withdrawn', async () => {
  const plant = await startPlant();
  const send = async (kind: string, body: object) => {
    plant.clock.ms += 60_000;
    await plant.send('G1', kind, body);
  };
  for (const height_dev_um of [1, 2, 4]) await send('part', { height_dev_um });
  await send('event', { event: 'offset', offset_um: -4 });
  await send('part', { height_dev_um: 1 });
  await send('event', { event: 'offset', offset_um: 50 });
  await send('part', { height_dev_um: 30 });
  await send('part', { height_dev_um: 3 });
  const [wrongOffset] = await plant.list<EventRecord>('/machines/G1/events');
  const [, wrongPart] = await plant.list<PartRecord>('/machines/G1/parts');
  for (const entry of [wrongOffset!.entry, wrongPart!.gaugings[0]!.entry]) {
    await plant.call('POST', `/machines/G1/entries/${entry}/void`);
  }

  const parts = (await plant.list<PartRecord>('/machines/G1/parts')).reverse().slice(1);
  const errors = parts.flatMap(({ measured, predicted }) =>
    measured.height_dev_um === undefined
      ? []
      : measured.height_dev_um - predicted.height_dev_um!.value,
  );
  const accuracies = await plant.list<Accuracy>('/machines/G1/accuracy');
  expect(accuracies).toMatchObject([
    {
      characteristic: 'height_dev_um',
      scored: 4,
      rms_um: expect.closeTo(rms(errors), 9),
      baselines: {
        no_model_rms_um: expect.closeTo(rms([2, 4, 1, 3]), 9),
        last_reading_rms_um: expect.closeTo(rms([2 - 1, 4 - 2, 1 - (4 - 4), 3 - 1]), 9),
      },
    },
  ]);
  expect(await plant.list('/machines/G1/accuracy?parts=1')).toMatchObject([
    { scored: 1, baselines: { last_reading_rms_um: 2 } },
  ]);
});

test("each source's skew is that of its least delayed message", async () => {
  const plant = await startPlant();
  await plant.pass(60, async () => {
    const batch = [100, 70, 40].map((lateS) => ({
      ts: plant.clock.ms - lateS * 1000,
      coolant_temp_c: 20,
    }));
    await plant.send('G1', 'telemetry', batch);
    await plant.send('G1', 'part', { ts: plant.clock.ms + 45_000 });
    await plant.send('G1', 'event', { event: 'note' });
  });
  expect(await plant.list('/machines/G1/sources')).toMatchObject([
    { origin: 'http', kind: 'telemetry', skew_s: -40 },
    { kind: 'part', skew_s: 45 },
    { kind: 'event', skew_s: null },
  ]);
});

test('the overview counts messages, and names bad signals, stages and the disk', async () => {
  const plant = await startPlant();
  await plant.send('G1', 'telemetry', {
    coolant_temp_c: -127,
    spindle_power_kw: 9,
    spindle_rpm: 'fast',
  });
  plant.alarms.check();
  const health = await plant.get<DataHealth>('/data-health');
  expect(health).toMatchObject({
    machines: [
      { id: 'G1', signals: 2, unhealthy: [{ signal: 'coolant_temp_c', quality: 'fault' }] },
    ],
    intake: { accepted: 1, rejected: 1, problem: null },
    stages: [
      { name: 'The twin', backlog: 0 },
      { name: 'The local history', behind: false },
    ],
  });
  expect(health.disk?.used_bytes).toBeGreaterThan(4096);
});
