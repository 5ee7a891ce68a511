import { expect, test } from 'vitest';
import { setupTool } from '.';

const ONLY_MARGINLESS = {
  height_lower_um: null,
  height_upper_um: null,
  parallelism_upper_um: null,
  runout_upper_um: null,
  perpendicularity_upper_um: null,
  burn_limit_c: null,
  margin_pct: 0,
  vary_tilt: false,
};
const plan = (input: object) => setupTool.calculate({ ...ONLY_MARGINLESS, ...input });

test('the fastest feed under a height limit is the one solved for on paper', () => {
  // 17.730 + 2.479 (feed - 0.78) / 0.32 = 19 at a feed of 0.944.
  const { best, binding } = plan({ goal: 'parts', height_upper_um: 19 });
  expect(best!.settings).toMatchObject({ feed_m_min: 0.94, stock_mm: 0.3, nu_mm: 0.13 });
  expect(best!.parts_per_hour).toBeCloseTo((940 * 60) / 25, 9);
  expect(binding).toMatchObject([{ name: 'height_dev_um', side: 'upper' }]);
});

test('the most metal under a burn limit is what a plain search of the published models finds', () => {
  let most = 0;
  for (let feed = 40; feed <= 116; feed++) {
    for (let stock = 6; stock <= 54; stock++) {
      const [x1, x2] = [(feed - 78) / 32, (stock - 30) / 20];
      const left = 535.8 + 34.7 * x1 + 77 * x2 + 12.1 * 0.4;
      const right = 535.1 + 31.4 * x1 + 79.3 * x2 + 9.7 * 0.4;
      // One face in ten is 1.28 deviations of 3 % above the mean.
      if (Math.max(left, right) * 1.0384 <= 560) most = Math.max(most, feed * stock);
    }
  }
  const { feed_m_min, stock_mm } = plan({ burn_limit_c: 560 }).best!.settings;
  expect(1e4 * feed_m_min * stock_mm).toBeCloseTo(most, 6);
});

test('less tilt makes room for more stock, and the other tilt follows it', () => {
  const { settings } = plan({ parallelism_upper_um: 12, vary_tilt: true }).best!;
  // 14.955 + 1.722 x2 + 3.387 x3 = 12 at x3 = -1.2 for a stock of 0.429, and 0.09 x 1.663 = 0.15.
  expect(settings).toMatchObject({ stock_mm: 0.42, nu_mm: 0.09, gamma_mm: 0.15 });
});

test('a measured level keeps only the change that the surfaces give', () => {
  const { entered, level } = plan({
    stock_mm: 0.5,
    measured_at_stock_mm: 0.3,
    measured_parallelism_um: 3,
    measured_height_dev_um: -1,
    height_lower_um: -4,
    height_upper_um: 6,
  });
  expect(entered.predicted.parallelism_um).toBeCloseTo(3 + 1.722, 9);
  expect(entered.offset_um).toBeCloseTo(1 - (-1 + 14.42 + 9.712), 9);
  expect(entered.relative_wear_per_part).toBeCloseTo((0.5 / 0.3) ** 1.8, 9);
  expect(level).toMatchObject({
    parallelism_um: 'measured',
    runout_um: 'study',
    flatness_um: null,
  });
});

test('when nothing holds, it names the limit and the nearest that it gets', () => {
  const { result, report } = setupTool.plan({ parallelism_upper_um: 5 });
  expect(result).toMatchObject({
    best: null,
    nearest: { settings: { stock_mm: 0.06, nu_mm: 0.09 } },
  });
  // 14.955 - 1.2 (1.722 + 3.387) = 8.82
  expect(report.headline).toMatch(/^No setting holds.*parallelism is 8\.8 µm.*allows 4\.5/);
});

test('it flags extrapolation and broken rules, and refuses a job that cannot be', () => {
  const { warnings, entered, rules } = plan({ feed_m_min: 3, diameter_mm: 40, gamma_mm: 0.15 });
  expect(entered.extrapolated).toBe(true);
  expect(warnings.join(' ')).toMatch(/feed of 3 m\/min is outside.*40 mm across/);
  expect(rules.map(({ holds }) => holds)).toEqual([false, false, false]);
  expect(plan({ spin_turns: 1 }).rules.map(({ holds }) => holds)).toEqual([true, true, true]);
  expect(() => plan({ band_mm: 80 })).toThrow('no roughing zone');
  expect(() => plan({ bore_mm: 20 })).toThrow('bore must be smaller');
});
