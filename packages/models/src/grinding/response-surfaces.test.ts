import { expect, test } from 'vitest';
import { evaluateSurface, setupChange, STUDY_SURFACES } from './response-surfaces';

const at = (feed_m_min: number, stock_mm: number, nu_mm: number) => ({
  feed_m_min,
  stock_mm,
  nu_mm,
});

test("the height model gives the study's own fitted values", () => {
  const heightUm = (setup: object) => evaluateSurface(STUDY_SURFACES.height_dev_um, setup);
  expect(heightUm(at(0.46, 0.1, 0.1))).toBeCloseTo(10.5, 1);
  expect(heightUm(at(1.1, 0.5, 0.2))).toBeCloseTo(44.3, 1);
  expect(heightUm(at(0.78, 0.3, 0.15))).toBeCloseTo(17.7, 1);
});

test('the left face is 635.4 °C at the heaviest cut, and 481.4 °C with least stock', () => {
  const { face_temp_left_c } = STUDY_SURFACES;
  expect(evaluateSurface(face_temp_left_c, at(1.1, 0.5, 0.2))).toBeCloseTo(635.4, 6);
  expect(evaluateSurface(face_temp_left_c, at(1.1, 0.1, 0.2))).toBeCloseTo(481.4, 6);
});

test('one coded step of feed moves height and heat by their coefficients, and form not at all', () => {
  const change = setupChange(at(0.78, 0.3, 0.15), at(1.1, 0.3, 0.15));
  expect(change.characteristics.height_dev_um).toBeCloseTo(2.479, 9);
  expect(change.characteristics.parallelism_um).toBe(0);
  expect(change.faceTempC).toBeCloseTo(34.7, 9);
  expect(change.extrapolated).toBe(false);
});

test('a change outside the tested settings or part size is an extrapolation', () => {
  expect(setupChange({}, { stock_mm: 0.3 + 1.215 * 0.2 }).extrapolated).toBe(false);
  expect(setupChange({}, { stock_mm: 0.55 }).extrapolated).toBe(true);
  expect(setupChange({}, { diameter_mm: 90 }).extrapolated).toBe(true);
  expect(setupChange({ stock_mm: 2 }, { stock_mm: 2 }).extrapolated).toBe(false);
});

test('far outside the tests the surfaces level off', () => {
  expect(setupChange({ stock_mm: 5 }, { stock_mm: 20 }).characteristics.height_dev_um).toBe(0);
});
