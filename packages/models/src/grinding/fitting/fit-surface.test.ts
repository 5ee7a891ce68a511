import { expect, test } from 'vitest';
import { compositeDesign } from './composite-design';
import { fitSignificant, fitSurface, fittedValue, quadraticTerms, termName } from './fit-surface';
import { STUDY_TRIALS } from './study-trials';

const trialsOf = (response: string) =>
  STUDY_TRIALS.map((row) => ({ levels: [row.x1!, row.x2!, row.x3!], value: row[response]! }));

test.each([
  ['height_dev_um', { intercept: 24.82, x1: 2.479, x2: 14.42, 'x2^2': 9.712 }],
  ['runout_left_um', { intercept: 14.555, x2: 1.746, x3: 2.765 }],
  ['runout_right_um', { intercept: 14.755, x2: 1.928, x3: 2.715 }],
  ['parallelism_um', { intercept: 14.955, x2: 1.722, x3: 3.387 }],
  ['face_temp_left_c', { intercept: 535.8, x1: 34.7, x2: 77.0, x3: -12.1 }],
  ['face_temp_right_c', { intercept: 535.1, x1: 31.4, x2: 79.3, x3: -9.7 }],
])('%s has the published coefficients, and lacks fit', (response, published) => {
  const terms = quadraticTerms(3).filter((term) => termName(term, ['x1', 'x2', 'x3']) in published);
  const fit = fitSurface(trialsOf(response), terms);
  Object.values(published).forEach((coefficient, index) => {
    const printedTo = response.startsWith('face_temp') ? 0.05 : 0.003;
    expect(Math.abs(fit.terms[index]!.coefficient - coefficient)).toBeLessThan(printedTo);
    expect(fit.terms[index]!.p).toBeLessThan(0.05);
  });
  expect(fit.lackOfFit?.p).toBeLessThan(0.05);
  const significant = fitSignificant(trialsOf(response), quadraticTerms(3), 0.05);
  expect(significant.terms.length).toBeGreaterThan(terms.length);
});

test("three factors give the study's design: 15 points, and a star arm of 1.215", () => {
  const { starArm, points } = compositeDesign(3);
  expect(starArm).toBeCloseTo(1.215, 3);
  expect(points.map((point) => point.map((level) => Number(level.toFixed(3))))).toEqual(
    trialsOf('x1').flatMap(({ levels }, row) => (row % 3 === 0 ? [levels] : [])),
  );
});

test.each([
  [2, 1],
  [3, 1],
  [3, 6],
])(
  'with %i factors and %i centre points the centred squares are orthogonal',
  (factors, centres) => {
    const { points } = compositeDesign(factors, centres);
    const meanOf = (of: (point: number[]) => number) =>
      points.reduce((sum, point) => sum + of(point), 0) / points.length;
    expect(meanOf(([a, b]) => (a! * b!) ** 2)).toBeCloseTo(meanOf(([a]) => a! ** 2) ** 2, 12);
  },
);

test("height has the study's Cochran G, and squares centred on 0.73", () => {
  const { cochran, terms } = fitSurface(trialsOf('height_dev_um'));
  expect(cochran?.g).toBeCloseTo(0.14, 2);
  expect(terms.find(({ term }) => term.join() === '1,1')?.centre).toBeCloseTo(0.73, 3);
});

test('a line through three pairs gives the analysis of variance worked on paper', () => {
  const trials = [0, 2, 4, 6, 2, 4].map((value, index) => ({
    levels: [Math.floor(index / 2) - 1],
    value,
  }));
  const { terms, lackOfFit, cochran } = fitSurface(trials, [[], [0]]);
  expect(fittedValue(terms, [2])).toBeCloseTo(5, 9);
  expect(terms[1]?.standardError).toBeCloseTo(Math.sqrt(2 / 4), 9);
  expect(lackOfFit?.f).toBeCloseTo(12 / 2, 9);
  expect(cochran?.g).toBeCloseTo(1 / 3, 9);
});

test('trials that support no fit say why', () => {
  const twoLevels = Array.from({ length: 8 }, (_, value) => ({ levels: [value % 2], value }));
  expect(() => fitSurface(twoLevels)).toThrow('cannot tell the terms apart');
  expect(() => fitSurface(twoLevels.slice(0, 3))).toThrow('3 terms need more than the 3 trials');
  expect(() => fitSurface([...twoLevels, { levels: [NaN], value: 1 }])).toThrow('trial 9');
});
