import { describe, expect, test } from 'vitest';
import type { Message } from '@grindtwin/contracts';
import { bestEwma, closeLoop, SCENARIOS, TwinController } from './closed-loop';
import { coolantGainAfterSteps } from './coolant-gain';
import { Driver } from './driver';
import { plainRun } from './plain-grinder';
import { simulatedRun, type UncorrectedRun } from './uncorrected';

const NO_SENSOR = SCENARIOS['the same, no wear sensor'];

describe('whole runs from cold, against a tuned EWMA', () => {
  const scenarios = () =>
    Object.values(SCENARIOS).map((scenario, index) => [
      simulatedRun({ ...scenario, seed: 501 + index }),
      plainRun({ ...scenario, seed: 511 + index }),
      plainRun({ ...scenario, seed: 521 + index }),
    ]);
  let recorded: UncorrectedRun[][] | undefined;

  test.each([
    [20, 1 / 5],
    [60, 1 / 4],
  ])('at 1 in %d the twin makes at most %f of its scrap, and never more', (every, share) => {
    const total = { twin: 0, ewma: 0, twinMoves: 0, ewmaMoves: 0 };
    for (const runs of (recorded ??= scenarios())) {
      const twin = closeLoop(runs, every, () => new TwinController());
      const ewma = bestEwma(runs, every);
      expect(twin.gaugings).toBeLessThanOrEqual(ewma.gaugings);
      expect(twin.scrap).toBeLessThanOrEqual(ewma.scrap);
      if (every === 20) expect(twin.scrap / twin.parts).toBeLessThan(0.002);
      total.twin += twin.scrap;
      total.ewma += ewma.scrap;
      total.twinMoves += twin.moves;
      total.ewmaMoves += ewma.moves;
    }
    expect(total.twin).toBeLessThanOrEqual(share * total.ewma);
    if (every === 20) expect(total.twinMoves).toBeLessThanOrEqual(1.2 * total.ewmaMoves);
  });
});

/** Gauges 1 in 20 with no offsets, and gives the first part after each stop or dress. */
function firstParts({ happenings }: UncorrectedRun, driver = new TwinController()) {
  const after = { stop: [], dress: [] } as Record<string, { errorUm: number; asked: boolean }[]>;
  let [count, lastTs, isDressed] = [0, Infinity, false];
  for (const happening of happenings) {
    if ('message' in happening) {
      driver.see(happening.message);
      isDressed ||= happening.dressStepUm !== undefined;
      continue;
    }
    const { ts, trueUm, readingUm } = happening.part;
    const cause = ts - lastTs > 600_000 ? 'stop' : isDressed && 'dress';
    if (cause) {
      const { value } = driver.twin.view().characteristics.height_dev_um!.predicted;
      after[cause]!.push({ errorUm: Math.abs(value - trueUm), asked: driver.asks() });
    }
    driver.see({ kind: 'part', ts, fields: count++ % 20 ? {} : { height_dev_um: readingUm } });
    [lastTs, isDressed] = [ts, false];
  }
  return after as Record<'stop' | 'dress', { errorUm: number; asked: boolean }[]>;
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

test('a stop or a dress is asked about the first time, and predicted the next', () => {
  const runs = [531, 532, 533, 534].map((seed) => firstParts(plainRun({ ...NO_SENSOR, seed })));
  for (const cause of ['stop', 'dress'] as const) {
    expect(runs.map((run) => run[cause][0]!.asked)).not.toContain(false);
    expect(mean(runs.map((run) => run[cause][1]!.errorUm))).toBeLessThan(1);
  }
  // Some come just after a stop or a change of coolant, and are asked about for that.
  const late = runs.flatMap(({ dress }) => dress.slice(-3));
  expect(mean(late.map(({ asked }) => Number(asked)))).toBeLessThanOrEqual(0.5);
});

test('after five coolant steps the gain is within 20 %, and its interval holds the truth', () => {
  const gains = Array.from({ length: 10 }, (_, index) =>
    coolantGainAfterSteps(index < 2 ? simulatedRun : plainRun, 541 + index),
  );
  const errors = gains.map(({ error }) => error).sort((a, b) => a - b);
  expect(errors[gains.length / 2]).toBeLessThan(0.2);
  expect(gains.filter(({ holds }) => holds).length).toBeGreaterThanOrEqual(9);
});

describe('a machine that starts from a sister', () => {
  const firstHours = (run: UncorrectedRun) => ({
    ...run,
    happenings: run.happenings.slice(0, 6000),
  });
  const sisterEvent = (run: UncorrectedRun): Message => {
    const sister = new TwinController();
    firstParts(run, sister);
    // As it would come from the journal.
    const learned = JSON.parse(JSON.stringify(sister.twin.learned())) as never;
    return { kind: 'event', ts: 0, fields: { event: 'sister', sister: 'G1', learned } };
  };
  const started = (event: Message) => {
    const driver = new TwinController();
    driver.see(event);
    return driver;
  };
  /** The same machine on another day, with every effect this much larger. */
  const scaled = (run: UncorrectedRun, factor: number): UncorrectedRun => ({
    ...run,
    happenings: run.happenings.map((happening) => {
      if ('message' in happening) return happening;
      const { ts, trueUm, readingUm } = happening.part;
      const movedUm = (factor - 1) * trueUm;
      return { part: { ts, trueUm: trueUm + movedUm, readingUm: readingUm + movedUm } };
    }),
  });
  const sisters = [551, 552, 553].map((seed) => {
    const scenario = { ...NO_SENSOR, seed };
    const event = () =>
      sisterEvent(plainRun({ ...scenario, stops: SCENARIOS.breaks.stops.slice(1) }));
    return { event, run: () => plainRun(scenario) };
  });

  test('predicts its first dress and stop with half the error, though its gains differ by a fifth', () => {
    const errors = sisters.map(({ event, run }) => {
      const own = firstHours(scaled(run(), 1.2));
      const [warm, cold] = [firstParts(own, started(event())), firstParts(own)];
      return [warm, cold].map(({ dress, stop }) => dress[0]!.errorUm + stop[0]!.errorUm);
    });
    expect(mean(errors.map(([warm]) => warm!))).toBeLessThan(
      mean(errors.map(([, cold]) => cold!)) / 2,
    );
  });

  test('is less sure than the sister, and unlearns one that is its opposite', () => {
    const { event, run } = sisters[0]!;
    const driver = started(event());
    expect(driver.twin.view().sister).toMatchObject({ machine: 'G1', taken: null });
    const own = scaled(run(), -1);
    const { dress } = firstParts(own, driver);
    expect(dress[0]!.asked).toBe(true);
    const { sister, characteristics } = driver.twin.view();
    expect(sister).toMatchObject({ taken: ['coolant', 'other_heat', 'wear'], left_out: [] });
    const gain = characteristics.height_dev_um!.coolant_gain!;
    expect(Math.abs(gain.value / -own.coolantUmPerC - 1)).toBeLessThan(0.3);
    expect(mean(dress.slice(2).map(({ errorUm }) => errorUm))).toBeLessThan(1);
  });

  test('leaves out what needs a sensor that it lacks, and says so', () => {
    const driver = new Driver();
    driver.send(sisterEvent(firstHours(plainRun({ ...SCENARIOS.breaks, seed: 554 }))));
    driver.send({
      kind: 'telemetry',
      ts: 1000,
      fields: { coolant_temp_c: 21, ambient_temp_c: 20 },
    });
    for (let part = 1; part <= 5; part++) {
      expect(driver.twin.view().sister?.taken).toBeNull();
      driver.send({ kind: 'part', ts: 1000 * part, fields: { height_dev_um: 0 } });
    }
    expect(driver.twin.view().sister).toMatchObject({
      taken: ['coolant'],
      left_out: [
        { cause: 'other_heat', reason: expect.stringContaining('spindle power') as string },
        { cause: 'wear', reason: expect.stringContaining('wheel wear') as string },
      ],
    });
  });
});
