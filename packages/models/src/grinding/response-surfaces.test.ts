import { surfacesSchema, type Setup } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import {
  isUntested,
  levelledSurfaceValue,
  STUDY_SURFACES,
  surfaceValue,
} from './response-surfaces';

const at = (feed_m_min: number, stock_mm: number, nu_mm: number) => ({
  feed_m_min,
  stock_mm,
  nu_mm,
});
const heightUm = (setup: Setup) => surfaceValue('height_dev_um', setup);

test("the height model gives the study's own fitted values", () => {
  expect(heightUm(at(0.46, 0.1, 0.1))).toBeCloseTo(10.5, 1);
  expect(heightUm(at(1.1, 0.5, 0.2))).toBeCloseTo(44.3, 1);
  expect(heightUm(at(0.78, 0.3, 0.15))).toBeCloseTo(17.7, 1);
});

test('the left face is 635.4 °C at the heaviest cut, and 481.4 °C with least stock', () => {
  const { factors, responses } = STUDY_SURFACES;
  const left = { factors, responses: { face_temp_left_c: responses.face_temp_left_c } };
  expect(surfaceValue('face_temp_c', at(1.1, 0.5, 0.2), left)).toBeCloseTo(635.4, 6);
  expect(surfaceValue('face_temp_c', at(1.1, 0.1, 0.2), left)).toBeCloseTo(481.4, 6);
});

test.each([
  ['parallelism_um', 14.955 + 1.722 + 3.387],
  ['runout_um', 14.755 + 1.928 + 2.715],
  ['perpendicularity_um', 7.389 + 1.222 + 1.37],
  ['face_temp_c', 535.1 + 31.4 + 79.3 - 9.7],
  ['flatness_um', 0],
] as const)('at the heaviest cut, %s is that of the worse face', (name, value) => {
  expect(surfaceValue(name, at(1.1, 0.5, 0.2))).toBeCloseTo(value, 9);
});

test('a set-up outside the tested settings or part size is an extrapolation', () => {
  expect(isUntested({ stock_mm: 0.3 + 1.215 * 0.2 })).toBe(false);
  expect(isUntested({ stock_mm: 0.55 })).toBe(true);
  expect(isUntested({ diameter_mm: 90 })).toBe(true);
});

test('far outside the tests the surfaces level off', () => {
  expect(heightUm({ stock_mm: 20 })).toBe(heightUm({ stock_mm: 5 }));
});

test('fitted surfaces replace what they cover, and leave the rest to the study', () => {
  const fitted = surfacesSchema.parse({
    factors: [{ setting: 'feed_m_min', centre: 2, step: 0.5, lowest: 1.5, highest: 2.5 }],
    responses: { parallelism_um: { intercept: 3, x1: 1, 'x1^2': 0.5 } },
  });
  const parallelismUm = (setup: Setup) => surfaceValue('parallelism_um', setup, fitted);
  expect(parallelismUm({ feed_m_min: 2.5 })).toBeCloseTo(4.5, 9);
  expect(parallelismUm({ feed_m_min: 2.5, stock_mm: 0.5 })).toBeCloseTo(4.5 + 1.722, 9);
  expect(surfaceValue('height_dev_um', {}, fitted)).toBe(heightUm({}));
  expect(levelledSurfaceValue('parallelism_um', { feed_m_min: 2.5 }, fitted)).toBeCloseTo(
    surfaceValue('parallelism_um', {}) + 1.5,
    9,
  );
  expect(isUntested({ feed_m_min: 2.5, diameter_mm: 90 }, fitted)).toBe(false);
  expect(isUntested({ feed_m_min: 0.78 }, fitted)).toBe(true);
});
