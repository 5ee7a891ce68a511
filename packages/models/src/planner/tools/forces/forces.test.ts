import { expect, test } from 'vitest';
import { forcesTool } from '.';

test.each(['worst', 'squares'] as const)(
  'the averaged form misses the titanium forces by 7 and 11 per cent (%s)',
  (objective) => {
    const { tangential, normal } = forcesTool.calculate({ objective }).fit;
    expect(Math.round(tangential.mean_error_pct)).toBe(7);
    expect(Math.round(normal.mean_error_pct)).toBe(11);
    expect(tangential.left_out_worst_error_n).toBeGreaterThan(tangential.worst_error_n);
    expect(normal.left_out_worst_error_n).toBeGreaterThan(normal.worst_error_n);
  },
);

const WHEEL = { wheel_diameter_mm: 300, wheel_speed_rpm: 2000 };
const SPEED_M_MIN = Math.PI * 0.3 * 2000;

function exactRow(feed_m_min: number, depth_um: number) {
  const [arcMm, chipMm] = [Math.sqrt(0.3 * depth_um), (depth_um * feed_m_min) / 1000 / SPEED_M_MIN];
  const [tangential_n, normal_n] = [5 * arcMm + 9e4 * chipMm, 12 * arcMm + 2e5 * chipMm];
  return { feed_m_min, depth_um, tangential_n, normal_n };
}

const ROWS = [exactRow(5, 10), exactRow(5, 30), exactRow(25, 10), exactRow(25, 30), exactRow(9, 9)];

test('forces that follow the form give back its coefficients, and the force of another cut', () => {
  const result = forcesTool.calculate({ ...WHEEL, forces: ROWS, feed_m_min: 40, depth_um: 20 });
  const { tangential_n, normal_n } = exactRow(40, 20);
  expect(result.coefficients.tangential_rubbing_n_mm).toBeCloseTo(5, 3);
  expect(result.coefficients.normal_cutting_n_mm / 2e5).toBeCloseTo(1, 4);
  expect(result.normal_n).toBeCloseTo(normal_n, 2);
  expect(result.power_kw).toBeCloseTo((tangential_n * SPEED_M_MIN) / 60_000, 3);
  expect(result.warnings).toEqual([expect.stringContaining('outside the measured 5 to 25 m/min')]);
});

test('a mistyped reading is predicted truly when it is left out, and draws a warning', () => {
  const forces = ROWS.with(4, { ...ROWS[4]!, normal_n: 10 * ROWS[4]!.normal_n });
  const { fit, warnings } = forcesTool.calculate({ ...WHEEL, forces });
  expect(fit.normal.left_out_n[4]).toBeCloseTo(ROWS[4]!.normal_n, 1);
  expect(warnings).toEqual([expect.stringContaining('does not follow the normal forces')]);
});

test('repeats of one cut are refused', () => {
  const forces = Array.from({ length: 4 }, () => ROWS[0]!);
  expect(() => forcesTool.calculate({ forces })).toThrow('cannot tell rubbing from cutting');
});
