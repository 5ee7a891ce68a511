import { expect, test } from 'vitest';
import { surfaceValue } from '../../grinding';
import { STUDY_TRIALS } from '../../grinding/fitting';
import { designTool } from './design';
import { surfaceTool } from './surface';

const fit = surfaceTool.calculate;

test("the study's file gives its published coefficients, in the centred form", () => {
  const { responses, warnings } = fit({ trials: STUDY_TRIALS });
  expect(Object.keys(responses)).toHaveLength(6);
  const { coefficients, reduced, square_centres } = responses.height_dev_um!;
  expect(Object.keys(coefficients).join(' ')).toBe(
    'intercept x1 x2 x3 x1*x2 x1*x3 x2*x3 x1^2 x2^2 x3^2',
  );
  expect(coefficients.intercept).toBeCloseTo(24.82, 2);
  expect(coefficients.x2).toBeCloseTo(14.42, 2);
  expect(coefficients['x2^2']).toBeCloseTo(9.712, 1);
  expect(square_centres['x2^2']).toBeCloseTo(0.73, 3);
  expect(reduced.plain_intercept).toBeCloseTo(17.7, 1);
  expect(warnings.join()).toContain('coding is assumed');
});

const DESIGN = { feed_centre_m_min: 2, feed_step_m_min: 0.5, stock_step_mm: 0, repeats: 2 };
const truth = ({ feed_m_min = 0, nu_mm = 0 }) => 4 + 3 * feed_m_min ** 2 - 50 * feed_m_min * nu_mm;

test('a seed fixes the order of the runs, and another changes only the order', () => {
  const pointsOf = (seed: number) => designTool.calculate({ seed }).runs.map(({ point }) => point);
  expect(pointsOf(5)).toEqual(pointsOf(5));
  expect(pointsOf(6)).not.toEqual(pointsOf(5));
  expect(pointsOf(6).sort()).toEqual(pointsOf(5).sort());
  expect(pointsOf(5)).toHaveLength(45);
});

test.each(['with', 'without'])(
  'a design that is filled in, %s its coded levels, gives back the truth',
  (how) => {
    const trials = designTool.calculate(DESIGN).runs.map(({ x1, x2, ...row }) => ({
      ...row,
      ...(how === 'with' && { x1, x2 }),
      runout_um: truth(row) + (row.repeat === 1 ? 0.01 : -0.01),
    }));
    const { responses, surfaces, factors } = fit({ trials });
    expect(Object.keys(responses)).toEqual(['runout_um']);
    expect(factors.map(({ coding }) => coding)).toEqual([
      { setting: 'feed_m_min', centre: 2, step: 0.5, assumed: false },
      { setting: 'nu_mm', centre: 0.15, step: 0.05, assumed: false },
    ]);
    expect(responses.runout_um!.significant_terms).toEqual(['x1', 'x2', 'x1*x2', 'x1^2']);
    expect(responses.runout_um!.lack_of_fit!.p).toBeCloseTo(1, 6);
    const setting = { feed_m_min: 2.3, nu_mm: 0.12 };
    expect(surfaceValue('runout_um', setting, surfaces)).toBeCloseTo(truth(setting), 6);
  },
);

test('columns of any name are fitted, around blank cells, and one with too few readings is named', () => {
  const trials = STUDY_TRIALS.map(({ x1, x2, x3 }, row) =>
    Object.fromEntries([
      ...Object.entries({ x1, x2, x3, still: 5 }),
      ...(row % 7 === 0 ? [['rare', 1]] : [['__proto__', 2 + x1! * x3!]]),
    ]),
  );
  const { responses, warnings, surfaces } = fit({ trials });
  const byName = new Map(Object.entries(responses));
  expect([...byName.keys()]).toEqual(['still', '__proto__']);
  expect(byName.get('__proto__')).toMatchObject({ trials: 38, significant_terms: ['x1*x3'] });
  expect(byName.get('still')).toMatchObject({ significant_terms: [], r_squared: null });
  expect(warnings[0]).toContain('rare cannot be fitted: 10 terms need more than the 7 trials');
  expect(surfaces).toBeNull();
});

test('what cannot be laid out or fitted says why', () => {
  const corners = STUDY_TRIALS.slice(0, 24);
  expect(() => fit({ trials: corners })).toThrow('cannot tell the terms apart');
  expect(fit({ trials: corners, model: 'interactions' }).surfaces).not.toBeNull();
  expect(() => fit({ trials: corners.slice(0, 12) })).toThrow('x3 is the same in every run');
  expect(() => fit({ trials: designTool.calculate().runs })).toThrow('no readings');
  expect(() => fit({ trials: [{ size: 1 }] })).toThrow('no factors');
  expect(() => fit({ trials: [...corners, { x1: 1, size: 1 }] })).toThrow(
    'Row 25 has a reading but no x2',
  );
  expect(() => designTool.calculate({ stock_step_mm: 0.3 })).toThrow('stock to -0.0645 mm');
  expect(() => designTool.calculate({ stock_step_mm: 0, nu_step_mm: 0 })).toThrow('two factors');
});
