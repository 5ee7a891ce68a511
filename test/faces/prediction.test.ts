/** The four face errors as one state: what they have in common, and what one tells of the others. */
import {
  FACE_ERRORS,
  faceViewSchema,
  type PartFields,
  type TracedFace,
  type TwinView,
} from '@grindtwin/contracts';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Shop, width } from '../accuracy/shop';
import { PlainMachine, type Errors } from './plain-machine';
import { Watched } from './watched';

const valuesOf = ({ characteristics }: TwinView): Errors =>
  Object.fromEntries(
    FACE_ERRORS.map((name) => [name, characteristics[name]!.predicted.value]),
  ) as Errors;

/** By how much four errors break what holds on any real part. */
function impossibleByUm(errors: Errors): number {
  const { parallelism_um: parallel, flatness_um: flat, runout_um: runout } = errors;
  const square = errors.perpendicularity_um;
  return Math.max(
    -flat,
    flat - parallel,
    flat - runout,
    square - runout,
    runout - square - flat,
    parallel - 2 * runout,
    parallel - 2 * square - flat,
  );
}

/** Of heights about their mean. */
function correlation(a: number[], b: number[]): number {
  const product = (x: number[], y: number[]) => x.reduce((sum, value, i) => sum + value * y[i]!, 0);
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

/** A 90 mm ring, gauged for two hours at 20 °C. */
function steadyRing(reading: PartFields): Shop {
  const shop = new Shop({ setup: { diameter_mm: 90, bore_mm: 70 } });
  shop.signals = () => ({ coolant_temp_c: 20 });
  const noisy = ([name, um]: [string, unknown]) => [name, Number(um) + 0.1 * shop.random.normal()];
  for (let part = 0; part < 24; part++) {
    shop.runUngauged(4);
    shop.run(1, () => Object.fromEntries(Object.entries(reading).map(noisy)));
  }
  return shop;
}

describe('geometry', () => {
  test('holds the four errors together, whichever are gauged and whatever is done to the machine', () => {
    const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const action = fc.oneof(
      number(12, 30).map((c) => (machine: PlainMachine) => (machine.coolantC = c)),
      number(-0.06, 0.06).map((mm) => (machine: PlainMachine) => (machine.hidden.errorMm += mm)),
      number(-0.04, 0.04).map(
        (mm) => (machine: PlainMachine) => machine.tilt({ gamma_change_mm: mm }),
      ),
      fc
        .constantFrom(20, 1e9)
        .map((n) => (machine: PlainMachine) => (machine.hidden.gaugeEvery = n)),
      fc.constant((machine: PlainMachine) => machine.event({ event: 'dress', zone: 'band' })),
    );
    const options = fc.record({
      seed: fc.nat(1000),
      diameterMm: fc.constantFrom(8, 20, 90),
      spinTurns: fc.constantFrom(0, 1),
      adds: fc.boolean(),
      gauges: fc.subarray([...FACE_ERRORS], { minLength: 1 }),
    });
    fc.assert(
      fc.property(options, fc.array(action, { minLength: 2, maxLength: 5 }), (chosen, actions) => {
        // An exact gauge, since what a gauge itself shows is not overruled.
        const machine = new PlainMachine({
          ...chosen,
          floorUm: 0.9,
          perWear: 0,
          noiseUm: 0,
          resolutionUm: 0.01,
        });
        machine.run(20);
        for (const act of actions) {
          act(machine);
          machine.run(40);
          const view = machine.twin.view();
          expect(impossibleByUm(valuesOf(view))).toBeLessThan(0.15);
          const inAnHour = FACE_ERRORS.map((name) => [
            name,
            view.characteristics[name]!.forecast.at(-1)!.value,
          ]);
          expect(impossibleByUm(Object.fromEntries(inAnHour))).toBeLessThan(0.15);
        }
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each([6, -6])(
    'coolant that moves by %d °C tilts the heads, and runout follows parallelism',
    (byC) => {
      const shop = steadyRing({ parallelism_um: 2, runout_um: 1.5, flatness_um: 0.8 });
      const before = valuesOf(shop.view);
      shop.signals = () => ({ coolant_temp_c: 20 + byC });
      shop.runUngauged(600);
      const after = valuesOf(shop.view);
      // The published 0.63 µm/°C makes a wedge of 3.8 µm, which adds to the 2 µm or to their square.
      expect(after.parallelism_um).toBeGreaterThan(Math.hypot(2, 3.8) - 0.2);
      expect(after.parallelism_um).toBeLessThan(2 + 3.8);
      expect(after.runout_um - before.runout_um).toBeGreaterThan(1);
      expect(after.flatness_um).toBeGreaterThan(before.flatness_um + 0.2);
      expect(impossibleByUm(after)).toBeLessThan(0.01);
      expect(shop.characteristic('parallelism_um').extrapolating).toBe(true);
    },
  );
});

describe('one state', () => {
  test('an error that is no longer gauged follows the one that is', () => {
    const machine = new PlainMachine({ gauges: ['parallelism_um', 'runout_um'] });
    machine.run(120);
    machine.hidden.gauges = ['parallelism_um'];
    machine.hidden.errorMm = 0.08;
    const { predicted, truth } = machine.run(30).at(-1)!;
    expect(truth.runout_um).toBeGreaterThan(3);
    expect(Math.abs(predicted.runout_um!.value - truth.runout_um)).toBeLessThan(0.7);
    expect(machine.twin.view().characteristics.perpendicularity_um).toMatchObject({
      gauged: 0,
      verdict: 'learning',
    });
  });

  test.each([0.008, -0.008])(
    'a machine whose heads turn %f mm/°C is learned, and the causes add up',
    (mm) => {
      const machine = new PlainMachine({ coolantMmPerC: mm, diameterMm: 45, limitUm: 20 });
      for (const coolantC of [20, 24, 20]) {
        machine.coolantC = coolantC;
        machine.run(300);
      }
      machine.hidden.gaugeEvery = Infinity;
      machine.coolantC = 23.5;
      const { truth } = machine.run(150).at(-1)!;
      const { characteristics, angle } = machine.twin.view();
      const { predicted, causes, coolant_gain_um_per_c } = characteristics.parallelism_um!;
      // It has risen by over 2 µm with no part gauged.
      expect(Math.abs(predicted.value - truth.parallelism_um)).toBeLessThan(0.5);
      expect(causes.coolant).toBeGreaterThan(0.7 * (truth.parallelism_um - 1.6));
      expect(Object.values(causes).reduce((sum, um) => sum + um)).toBeCloseTo(predicted.value, 9);
      // 45 mm of part make 116 µm of parallelism for each mm of tilt.
      expect(coolant_gain_um_per_c! / (116 * Math.abs(mm))).toBeCloseTo(1, 0.5);
      expect(angle).toMatchObject({ direction: null, coolant_gain_learned: true });
      expect(angle!.coolant_mm_per_c!.low).toBeLessThan(Math.abs(mm));
      expect(angle!.coolant_mm_per_c!.high).toBeGreaterThan(Math.abs(mm));
    },
  );

  test('a part gauged late is laid against the tilt that it was ground at', () => {
    const watched = new Watched(
      { seed: 4, start: 'warm', pauses: false, tiltErrorMm: 0.06, gaugeDelayS: 900 },
      { gauge_delay_s: 900 },
    );
    watched.run(90);
    watched.tilt({ gamma_change_mm: -0.06, offset_um: -48 });
    const { predicted, truth } = watched.run(30).at(-1)!;
    expect(watched.wild.filter((name) => name !== 'height_dev_um')).toEqual([]);
    expect(Math.abs(predicted.parallelism_um!.value - truth.parallelism_um)).toBeLessThan(0.6);
  });

  test('a part type that comes back has its floor again, and the angle goes from one to the next', () => {
    const machine = new PlainMachine({ limitUm: 50 });
    const runType = (part_type: string, floorUm: number) => {
      machine.event({ event: 'setup', part_type });
      machine.hidden.floorUm = floorUm;
      return machine.run(90);
    };
    runType('A', 1);
    const [first] = runType('B', 3);
    expect(first!.predicted.parallelism_um!.high).toBeGreaterThan(2.5);
    const [again] = runType('A', 1);
    expect(
      Math.abs(again!.predicted.parallelism_um!.value - again!.truth.parallelism_um),
    ).toBeLessThan(0.5);
    expect(machine.wild).toEqual([]);
  });

  test('a plant that gauges only height keeps no face model', () => {
    const [heightOnly, withFaces] = [['height_dev_um'] as const, undefined].map((gauged) => {
      const watched = new Watched({ seed: 2, ...(gauged && { gauged }) });
      return { watched, heights: watched.run(180).map(({ predicted }) => predicted.height_dev_um) };
    });
    expect(heightOnly!.heights).toEqual(withFaces!.heights);
    const { angle, characteristics } = heightOnly!.watched.twin.view();
    expect([angle, Object.keys(characteristics)]).toEqual([null, ['height_dev_um']]);
    expect(heightOnly!.watched.twin.save().length).toBeLessThan(
      withFaces!.watched.twin.save().length - 10_000,
    );
  });
});

describe('wear', () => {
  test('never improves a face, gauged or not', () => {
    const [gauged, ungauged] = [steadyRing({ parallelism_um: 2, flatness_um: 1 }), new Shop({})];
    const spans = (shop: Shop) =>
      Object.values(shop.twin.faceView().sides).flatMap((side) => [
        side.runout_um,
        side.flatness_um,
      ]);
    for (const shop of [gauged, ungauged]) shop.telemetry({ wheel_wear_um: 0 });
    const before = [...Object.values(valuesOf(gauged.view)), ...spans(gauged), ...spans(ungauged)];
    for (const shop of [gauged, ungauged]) {
      for (let wearUm = 1; wearUm <= 20; wearUm++)
        shop.telemetry({ wheel_wear_um: wearUm }, (shop.ts += 1000));
    }
    const after = [...Object.values(valuesOf(gauged.view)), ...spans(gauged), ...spans(ungauged)];
    after.forEach((um, index) => expect(um).toBeGreaterThan(before[index]!));
  });

  test('sets the roughness, which is predicted only once it is gauged, and limits the dress', () => {
    const options = { seed: 5, start: 'warm', pauses: false, wearLimitUm: 30 } as const;
    expect(new Watched(options).run(10).at(-1)!.predicted.roughness_um).toBeUndefined();
    const gauged = ['height_dev_um', 'roughness_um'] as const;
    const free = new Watched({ ...options, gauged }).run(480).slice(400);
    const errorsUm = free.map(
      ({ predicted, truth }) => predicted.roughness_um!.value - truth.roughness_um,
    );
    expect(Math.max(...errorsUm.map(Math.abs))).toBeLessThan(0.1);
    const inside = free.filter(
      ({ predicted, reading }) =>
        Math.abs(reading.roughness_um - predicted.roughness_um!.value) <=
        width(predicted.roughness_um!) / 2,
    );
    expect(inside.length / free.length).toBeGreaterThan(0.9);

    const roughness_um = 0.95 * Math.max(...free.map(({ truth }) => truth.roughness_um));
    const limited = new Watched({ ...options, gauged, formLimitsUm: { roughness_um } });
    limited.run(480);
    expect(limited.opened('dress')[0]).toMatchObject({
      zone: 'all',
      expected: { characteristic: 'roughness_um' },
    });
  });
});

describe('the map', () => {
  test.each([-0.06, 0.06])(
    'agrees with the numbers, and resembles the traces (%f mm off)',
    (tiltErrorMm) => {
      const watched = new Watched({
        seed: 6,
        start: 'warm',
        pauses: false,
        tiltErrorMm,
        traceEvery: 4,
      });
      watched.run(60);
      const before = faceViewSchema.parse(watched.twin.faceView());
      const { runout_um, flatness_um } = valuesOf(watched.twin.view());
      const sides = Object.values(before.sides);
      expect(Math.max(...sides.map((side) => side.runout_um))).toBeCloseTo(runout_um, 3);
      expect(Math.max(...sides.map((side) => side.flatness_um))).toBeCloseTo(flatness_um, 3);
      expect(before).toMatchObject({ scaled: true, direction_known: true });

      watched.run(11);
      for (const side of ['left', 'right'] as const) {
        const { measured } = watched.twin.faceView().sides[side];
        expect(measured!.ts).not.toBe(before.sides[side].measured!.ts);
        const drawn = before.sides[side].predicted
          .at(-1)!
          .z_um.filter((_, index) => index % 3 === 0);
        const likeness = ({ points }: TracedFace) =>
          correlation(
            drawn,
            points.map(({ z_um }) => z_um),
          );
        expect(likeness(before.sides[side].measured!)).toBeGreaterThan(0.95);
        // Each part has waves of its own, and sits a little differently in its pocket.
        expect(likeness(measured!)).toBeGreaterThan(0.7);
      }
    },
  );

  test('says that the direction is open until a tilt has shown it, and then slopes that way', () => {
    const machine = new PlainMachine({ errorMm: -0.08, limitUm: 9 });
    machine.run(20);
    expect(machine.twin.faceView()).toMatchObject({
      scaled: true,
      direction_known: false,
      measured: null,
    });
    machine.tilt({ gamma_change_mm: 0.03 });
    machine.run(10);
    const { direction_known, predicted } = machine.twin.faceView();
    expect([direction_known, machine.twin.view().angle!.direction]).toEqual([true, 'too_little']);
    // Too little gamma leaves a face low on the side away from the drum axis.
    const rim = predicted.at(-1)!.z_um;
    expect(rim[0]! - rim[18]!).toBeLessThan(-0.8);
  });
});
