import { FACE_ERRORS, type Faces, type Suggestion } from '@grindtwin/contracts';
import { describe, expect, test } from 'vitest';
import { PlainMachine, type PlainOptions } from './plain-machine';
import { Watched } from './watched';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Both faces rise by `riseUm` away from the drum axis, on a part that leans in its pocket. */
function traces(riseUm: number, { oriented = true, leanUm = 0 } = {}): Faces {
  const face = (slopeUm: number) => ({
    radius_mm: 10,
    ...(oriented && { start_deg: 0 }),
    z_um: Array.from({ length: 12 }, (_, index) => (slopeUm / 2) * Math.cos((index * Math.PI) / 6)),
  });
  return { left: face(leanUm - riseUm), right: face(leanUm + riseUm) };
}

describe('from unsigned readings', () => {
  test.each([
    [0.07, 'finishes'],
    [-0.07, 'reverses'],
  ])('heads %f mm off get one small trial, and a move that %s it', (errorMm, verb) => {
    const machine = new PlainMachine({ errorMm });
    const [trial, finish, ...more] = machine.runTilting(60);
    expect(trial).toMatchObject({ trial: true, gamma_change_mm: -0.02, offset_um: -16 });
    expect(trial!.action).toMatch(/^As a trial/);
    expect(trial!.expected).toBeUndefined();
    expect(finish!.trial).toBeUndefined();
    expect(finish!.reason).toContain(verb);
    expect(more).toEqual([]);
    expect(machine.truth.parallelism_um).toBeLessThan(0.7 * machine.hidden.limitUm);
    const { outcome } = machine.advice.findLast(({ id }) => id === finish!.id)!;
    expect(finish!.expected!.from_um + outcome!.observed_um).toBeCloseTo(
      machine.truth.parallelism_um,
      0,
    );
  });

  test.each<[string, PlainOptions]>([
    ['parts spin', { spinTurns: 1 }],
    ['only runout is gauged', { gauges: ['runout_um'], errorMm: 0.12 }],
    ['a tilt does three times what the geometry says', { lever: 3, errorMm: -0.03 }],
    ['a tilt does half of it', { lever: 0.5, errorMm: -0.13 }],
    ['the gauge shows whole micrometres', { resolutionUm: 1, errorMm: -0.08 }],
    ['the part is a 90 mm ring', { diameterMm: 90, errorMm: -0.03, limitUm: 4 }],
  ])('the heads are set right where %s', (_, options) => {
    const machine = new PlainMachine({ errorMm: -0.07, ...options });
    const [name] = machine.hidden.gauges;
    const limitUm = machine.twin.view().characteristics[name!]!.tolerance.upper!;
    expect(machine.truth[name!]).toBeGreaterThan(limitUm);
    expect(machine.runTilting(60).length).toBeLessThanOrEqual(5);
    expect(machine.truth[name!]).toBeLessThan(0.85 * limitUm);
  });

  test.each([17, 19, 25])('a wild %d µm just after a trial is got over', (parallelism_um) => {
    const ring = {
      diameterMm: 90,
      floorUm: 3,
      adds: true,
      limitUm: 7,
      gauges: ['parallelism_um' as const],
    };
    const machine = new PlainMachine({ ...ring, errorMm: 0.05 });
    expect(machine.runTilting(7)).toMatchObject([{ trial: true, gamma_change_mm: -0.02 }]);
    machine.nextReading = { parallelism_um };
    expect(machine.runTilting(30).length).toBeLessThanOrEqual(4);
    expect(machine.truth.parallelism_um).toBeLessThan(6);
  });

  test('after a tilt it asks for a part, and advises no other until it has one', () => {
    const machine = new PlainMachine({ errorMm: 0.07 });
    machine.run(10);
    machine.tilt(machine.open('tilt')!);
    machine.hidden.gaugeEvery = Infinity;
    machine.run(30);
    expect([machine.open('tilt'), machine.open('gauge')?.characteristic]).toEqual([
      undefined,
      'parallelism_um',
    ]);
    machine.gaugesNext = true;
    machine.grind();
    expect([machine.open('tilt')?.gamma_change_mm, machine.open('gauge')]).toEqual([
      expect.any(Number),
      undefined,
    ]);
  });

  test('the amount holds for as long as nobody acts, and never promises more than was gauged', () => {
    const machine = new PlainMachine({ errorMm: 0.1, wearPerPartUm: 0 });
    machine.run(10);
    machine.tilt(machine.open('tilt')!);
    const gaugedUm = machine
      .run(240)
      .flatMap(({ gauged, reading }) => (gauged ? reading.parallelism_um : []));
    expect(machine.opened('tilt').length).toBeLessThanOrEqual(3);
    const promises = machine.advice.flatMap(
      ({ kind, expected }) => (kind === 'tilt' && expected) || [],
    );
    expect(promises.length).toBeGreaterThan(0);
    for (const { from_um, to_um } of promises) {
      expect(from_um - to_um).toBeLessThan(Math.min(...gaugedUm));
      expect(to_um).toBeGreaterThan(0.5);
    }
  });

  test('where the heads are not at fault, the trials end with the heads as they were', () => {
    const machine = new PlainMachine({ floorUm: 3.4, adds: true, perWear: 0 });
    const tilts = machine.runTilting(24 * 60);
    expect(tilts.length).toBeLessThanOrEqual(6);
    expect(Math.abs(machine.hidden.errorMm)).toBeLessThan(0.011);
    expect(machine.open('check')).toBeDefined();
  });
});

describe('from traces', () => {
  test.each([-0.06, 0.06])('heads %f mm off need no trial, and the size holds', (tiltErrorMm) => {
    const options = {
      seed: 6,
      start: 'warm',
      pauses: false,
      operator: 'off',
      traits: { tiltGain: 1 },
    } as const;
    const watched = new Watched({
      ...options,
      tiltErrorMm,
      traceEvery: 2,
      formLimitsUm: { parallelism_um: 3 },
    });
    const before = watched.run(32).slice(-15);
    const advice = watched.open('tilt')!;
    expect(advice.trial).toBeUndefined();
    // Half a step, and 0.001 mm for the gauge: heat has put these heads half-way between two steps.
    expect(Math.abs(advice.gamma_change_mm! + watched.grinder.hidden.angleErrorMm)).toBeLessThan(
      0.006,
    );
    expect(Math.abs(advice.offset_um! % 2)).toBe(0);
    watched.tilt(advice);
    const after = watched.run(2);
    const change = (name: 'height_dev_um' | 'parallelism_um') =>
      mean(after.map(({ truth }) => truth[name])) - mean(before.map(({ truth }) => truth[name]));
    expect(change('parallelism_um')).toBeLessThan(-2);
    expect(Math.abs(change('height_dev_um'))).toBeLessThan(0.1 * Math.abs(advice.offset_um!));
    watched.run(60);
    expect(watched.open('tilt')).toBeUndefined();
  });

  test('a trace with no orientation leaves the direction open, and a leaning part does not hide it', () => {
    const directions = [{ oriented: false }, { leanUm: 5 }].map((options) => {
      const machine = new PlainMachine({ errorMm: -0.07 });
      for (let part = 0; part < 3; part++) {
        machine.nextReading = { faces: traces(-1.8, options) };
        machine.run(20 / 6);
      }
      return machine.twin.view().angle!.direction;
    });
    expect(directions).toEqual([null, 'too_little']);
  });

  test('traces taken from the wrong side cost one wrong move, and no more', () => {
    const machine = new PlainMachine({ errorMm: 0.07 });
    let tilts = 0;
    for (let part = 0; part < 15; part++) {
      machine.nextReading = { faces: traces(-25.8 * machine.angleMm) };
      tilts += machine.runTilting(20 / 6).length;
    }
    expect(tilts).toBeLessThanOrEqual(4);
    expect(machine.truth.parallelism_um).toBeLessThan(2.2);
  });
});

describe('no tilt', () => {
  test('for a well-aligned machine in a week of shifts', () => {
    const options = {
      seed: 21,
      shift: { startHour: 6, hours: 16 },
      telemetryIntervalS: 60,
      formLimitsUm: { parallelism_um: 3 },
    };
    const watched = new Watched(options);
    expect(watched.run(7 * 24 * 60).length).toBeGreaterThan(40_000);
    expect([...watched.opened('tilt'), ...watched.opened('check')]).toEqual([]);
  });

  test('for a good 90 mm machine whose stated tilts are off the best', () => {
    const setup = { diameter_mm: 90, nu_mm: 0.13, gamma_mm: 0.204 };
    const machine = new PlainMachine({ diameterMm: 90, wanderMm: 0, perWear: 0 }, { setup });
    machine.run(360);
    const isOfHeight = ({ kind, characteristic }: Suggestion) =>
      kind === 'gauge' && !characteristic;
    expect(machine.advice.filter((advice) => !isOfHeight(advice))).toEqual([]);
  });

  test.each([0, 1, 2, 5, 40])('for one wild reading after %d good ones', (goodParts) => {
    const wilds = [
      { parallelism_um: 3.2 },
      Object.fromEntries(FACE_ERRORS.map((name) => [name, 30])),
      { faces: traces(20) },
    ];
    for (const wild of wilds) {
      const machine = new PlainMachine({ seed: goodParts });
      machine.run((goodParts * 20) / 6);
      machine.nextReading = wild;
      const { predicted, truth } = machine.run(30).at(-1)!;
      expect(machine.advice.filter(({ kind }) => kind !== 'gauge')).toEqual([]);
      // Among the first readings a mild one cannot be known as wild, and is only averaged away.
      expect(Math.abs(predicted.parallelism_um!.value - truth.parallelism_um)).toBeLessThan(
        goodParts < 2 ? 0.5 : 0.3,
      );
    }
  });

  test('but a knock is flagged on the first part, and acted on with the second', () => {
    const machine = new PlainMachine();
    machine.run(120);
    machine.hidden.errorMm = 0.07;
    const { predicted } = machine.run(21 / 6).at(-1)!;
    expect(predicted.parallelism_um!.value).toBeLessThan(1.5);
    expect(machine.wild).toContain('parallelism_um');
    expect([machine.open('tilt'), machine.open('gauge')?.reason]).toEqual([
      undefined,
      expect.stringContaining('knock'),
    ]);
    machine.gaugesNext = true;
    machine.grind();
    expect(machine.open('tilt')?.trial).toBe(true);
  });
});
