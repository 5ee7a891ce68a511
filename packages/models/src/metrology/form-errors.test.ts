import { expect, test } from 'vitest';
import { faceForm, measureFaces } from './form-errors';

const WORKED_CASE = { radius_mm: 10, z_um: [2, 1, 0, 1, 0, -1, -1, -1, -2, 0, 0, 1] };

const trace = (heightAt: (angle: number) => number) => ({
  radius_mm: 10,
  z_um: Array.from({ length: 36 }, (_, index) => heightAt((index * Math.PI) / 18)),
});

test("the study's worked trace gives its flatness, runout and tilt", () => {
  const form = faceForm(WORKED_CASE, 20);
  expect(form.flatnessUm).toBeCloseTo(1.772, 3);
  expect(form.runoutUm).toBe(4);
  expect(form.perpendicularityUm).toBeCloseTo(2.649, 3);
  expect(form.perpendicularityUm / 2).toBeCloseTo(1.32, 2);
});

test('the start angle turns the plane and changes no form error', () => {
  const { plane, flatnessUm } = faceForm({ ...trace(Math.cos), start_deg: 90 }, 20);
  expect(plane.slopeXUmPerMm).toBeCloseTo(0, 12);
  expect(plane.slopeYUmPerMm).toBeCloseTo(0.1, 12);
  expect(flatnessUm).toBeCloseTo(0, 12);
});

test('perpendicularity spans the part, or the trace if that is larger', () => {
  expect(faceForm(trace(Math.cos), 30).perpendicularityUm).toBeCloseTo(3, 9);
  expect(faceForm(trace(Math.cos), 5).perpendicularityUm).toBeCloseTo(2, 9);
});

test('a cloud far from its origin reads like the same trace', () => {
  const points_mm = WORKED_CASE.z_um.map((z, index): [number, number, number] => [
    900_000 + 10 * Math.cos((index * Math.PI) / 6),
    -700_000 + 10 * Math.sin((index * Math.PI) / 6),
    500 + z / 1000,
  ]);
  expect(faceForm({ points_mm }, 20).flatnessUm).toBeCloseTo(1.772, 3);
});

test('two faces give the worse of each error, and parallelism from their wedge', () => {
  const { measured, problems } = measureFaces(
    { left: trace(Math.cos), right: trace((angle) => 3 * Math.cos(angle)) },
    20,
  );
  expect(problems).toEqual([]);
  expect(measured.runout_left_um).toBeCloseTo(2, 9);
  expect(measured.runout_um).toBeCloseTo(6, 9);
  expect(measured.parallelism_um).toBeCloseTo(4, 6);
});

test('faces that lean together are parallel', () => {
  const { measured } = measureFaces({ left: trace(Math.sin), right: trace(Math.sin) }, 20);
  expect(measured.parallelism_um).toBeCloseTo(0, 9);
});

test.each<[string, (index: number) => [number, number, number]]>([
  ['on a line', (index) => [0.1 * index, 0.3 * index, 0.001 * index ** 2]],
  ['on one spot', () => [1, 1, 1]],
  ['on a face that stands along z', (index) => [5, index % 2, index]],
])('points %s are refused, and the other face still counts', (_, pointAt) => {
  const left = { points_mm: [0, 1, 2, 3, 4].map(pointAt) };
  const { measured, problems } = measureFaces({ left, right: WORKED_CASE }, 20);
  expect(problems).toEqual([expect.stringMatching(/^faces\.left: the points lie on one line/)]);
  expect(measured.runout_um).toBe(4);
  expect(measured.parallelism_um).toBeUndefined();
});

test('three readings give a tilt but no flatness', () => {
  const { measured } = measureFaces({ left: { radius_mm: 10, z_um: [2, -1, -1] } }, 20);
  expect(measured.perpendicularity_um).toBeCloseTo(4, 9);
  expect(measured.flatness_um).toBeUndefined();
});

test('too few readings, or one that is not a number, are named', () => {
  expect(() => faceForm({ radius_mm: 10, z_um: [1, 2] }, 20)).toThrow('3 to 10000 readings, not 2');
  expect(() => faceForm({ radius_mm: 10, z_um: [1, NaN, 2] }, 20)).toThrow('reading 2');
});
