import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { STUDY_SURFACES, type Surface } from '../response-surfaces';
import { fitSurface, fittedValue } from './fit-surface';

/** The study's 15 x 3 experiment. The heights of point 11 are inferred from its mean and variance. */
const [header = [], ...rows] = readFileSync(
  new URL('study-experiment.csv', import.meta.url),
  'utf8',
)
  .trim()
  .split('\n')
  .map((line) => line.split(','));

const trialsOf = (response: string) =>
  rows.map((row) => ({
    levels: row.slice(2, 5).map(Number),
    value: Number(row[header.indexOf(response)]),
  }));

const TERMS = { mean: [], feed: [0], stock: [1], nu: [2], stockSquared: [1, 1] };
const RESPONSES = header.slice(5) as (keyof typeof STUDY_SURFACES)[];

test.each(RESPONSES)('%s has the published coefficients, and lacks fit', (response) => {
  const published = Object.entries(STUDY_SURFACES[response]) as [keyof Surface, number][];
  const fit = fitSurface(
    trialsOf(response),
    published.map(([name]) => TERMS[name]),
  );
  published.forEach(([, coefficient], index) => {
    const printedTo = response.startsWith('face_temp') ? 0.05 : 0.003;
    expect(Math.abs(fit.terms[index]!.coefficient - coefficient)).toBeLessThan(printedTo);
    expect(fit.terms[index]!.p).toBeLessThan(0.05);
  });
  expect(fit.lackOfFit?.p).toBeLessThan(0.05);
  const significant = fitSurface(trialsOf(response)).terms.filter(({ p }) => p < 0.05);
  expect(significant.length).toBeGreaterThan(published.length);
});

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
