import { faceViewSchema } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { Bench, formAt } from './bench.fixture';

const POOR = { parallelism_um: formAt(7) };

/** A part whose faces both rise by `riseUm` away from the drum axis, and that leans in its pocket. */
function trace(bench: Bench, riseUm: number, { oriented = true, leanUm = 0, ts = bench.ts } = {}) {
  const face = (slopeUm: number) => ({
    radius_mm: 10,
    ...(oriented && { start_deg: 0 }),
    z_um: Array.from({ length: 12 }, (_, index) => (slopeUm / 2) * Math.cos((index * Math.PI) / 6)),
  });
  bench.monitor.gauging(ts, 'A1', { left: face(leanUm - riseUm), right: face(leanUm + riseUm) });
}

test('an unsigned number, or a trace with no orientation, only asks for a trace', () => {
  const bench = new Bench();
  trace(bench, 2, { oriented: false });
  const { tilt } = bench.advice(POOR);
  expect(tilt?.action).toMatch(/^Trace both faces/);
  expect(tilt?.gamma_change_mm).toBeUndefined();
  trace(bench, 2);
  expect(bench.advice(POOR).tilt?.gamma_change_mm).toBeLessThan(0);
});

test('a wild trace, or a part that only leans, causes no tilt', () => {
  const bench = new Bench();
  for (const [riseUm, leanUm] of [
    [40, 0],
    [0, 5],
    [0, 5],
  ]) {
    trace(bench, riseUm!, { leanUm });
    expect(bench.advice().tilt).toBeNull();
  }
});

test('the amount holds while the traces wander about a half step', () => {
  const bench = new Bench();
  const amounts = new Set<number | undefined>();
  for (let round = 0; round < 12; round++) {
    for (let part = 0; part < 5; part++) trace(bench, -1.6 + 0.05 * (round % 4));
    bench.run(11, () => ({}));
    amounts.add(bench.advice().tilt?.gamma_change_mm);
  }
  expect([...amounts]).toEqual([expect.any(Number)]);
});

test('parts ground before a tilt say nothing of the heads after it', () => {
  const bench = new Bench();
  bench.run(10, () => ({}));
  bench.event({ event: 'tilt', gamma_change_mm: 0.01 });
  for (let part = 0; part < 3; part++) trace(bench, 2, { ts: bench.ts - 60_000 });
  expect(bench.advice().tilt).toBeNull();
});

test('a stated ratio far from the best is corrected, with the quill move that makes up for it', () => {
  const bench = new Bench({ setup: { nu_mm: 0.13, gamma_mm: 0.166 } });
  const { gamma_change_mm, offset_um = NaN } = bench.advice().tilt!;
  expect(gamma_change_mm).toBe(0.05);
  // Two heads, each reaching 0.05 mm x 178 to 190 mm / 450 mm further in.
  expect(offset_um).toBeGreaterThanOrEqual(40);
  expect(offset_um).toBeLessThanOrEqual(42);
  bench.event({ event: 'tilt', gamma_change_mm });
  bench.event({ event: 'setup', stock_mm: 0.2 });
  expect(bench.advice().tilt).toBeNull();
});

test('the predicted face spans the gauged runout, beside the last trace', () => {
  const bench = new Bench();
  expect(bench.monitor.faceView({})).toMatchObject({ scaled: false, measured: null });
  trace(bench, 2, { leanUm: -1 });
  const view = faceViewSchema.parse(bench.monitor.faceView({ runout_um: formAt(4) }));
  const heights = view.predicted.flatMap((ring) => ring.z_um);
  expect(Math.max(...heights) - Math.min(...heights)).toBeCloseTo(4, 9);
  expect(view.measured?.side).toBe('left');
  expect(view.measured?.points[0]).toEqual({ x_mm: 10, y_mm: 0, z_um: 1.5 });
});
