import { expect, test } from 'vitest';
import { grainsTool, type GrainsInput } from '.';

const SMALL = {
  forces: [
    { feed_m_min: 15, depth_um: 10, tangential_n: 5, normal_n: 11 },
    { feed_m_min: 15, depth_um: 30, tangential_n: 12, normal_n: 27 },
    { feed_m_min: 30, depth_um: 10, tangential_n: 9, normal_n: 20 },
    { feed_m_min: 30, depth_um: 30, tangential_n: 22, normal_n: 50 },
  ],
  wheel_diameter_mm: 210,
  wheel_speed_rpm: 1500,
  measured_width_mm: 4,
  width_mm: 4,
  feed_m_min: 15,
  depth_um: 30,
  starts: 3,
};

test('on a rigid part, a measured cut is simulated with its measured force and its volume', () => {
  const shares: number[] = [];
  const { passes, fit, warnings } = grainsTool.calculate(
    { ...SMALL, workpiece: 'rigid', spark_out_passes: 1 },
    (share) => shares.push(share),
  );
  expect(fit.normal.mean_error_pct).toBeLessThan(5);
  expect(warnings).toEqual([]);
  expect(passes[0]!.mean_normal_n / 27).toBeCloseTo(1, 1);
  expect(passes[0]!.mean_tangential_n / 12).toBeCloseTo(1, 1);
  expect(passes[0]!.removed_mm3).toBeCloseTo(0.03 * 4 * 50, 1);
  expect(passes[1]!.mean_normal_n).toBeLessThan(27 / 3);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBeCloseTo(1, 6);
});

test('a plate gives way as a beam does, and vibrates most at its free end', () => {
  const { passes, along } = grainsTool.calculate({
    ...SMALL,
    thickness_mm: 8,
    spark_out_passes: 0,
  });
  const [middle, end] = [along[4]!, along[8]!];
  // Half way through the pass, the middle of the contact is half its length past mid-span.
  const loadedMm = 25 + Math.sqrt(0.03 * 210) / 2;
  const beamUmN = (1000 * loadedMm ** 3) / ((3 * 114_000 * 4 * 8 ** 3) / 12);
  const halfWay = passes[0]!.trace.slice(95, 105);
  const sum = (key: 'deflection_um' | 'normal_n') => halfWay.reduce((all, at) => all + at[key], 0);
  expect(sum('deflection_um') / sum('normal_n') / beamUmN).toBeCloseTo(1, 1);
  expect(end.vibration_um).toBeGreaterThan(1.5 * middle.vibration_um);
  expect(end.mean_normal_n).toBeLessThan(middle.mean_normal_n);
});

test('the headline gives the most stock that is left, which a mean would hide', () => {
  const { report } = grainsTool.plan({ ...SMALL, thickness_mm: 4, spark_out_passes: 0 });
  // The free end is too soft to be cut: it keeps most of the 30 µm, while the clamped end keeps none.
  expect(Number(/up to ([\d.]+) µm of stock/.exec(report.headline)![1])).toBeGreaterThan(22);
  expect(report.headline).toContain('The plate chatters');
  expect(report.isUnmet).toBe(true);
});

test.each<[Partial<GrainsInput>, string]>([
  [{ width_mm: 40 }, 'wider than the wheel’s 32 mm'],
  [{ length_mm: 15 }, 'at least 26 mm long'],
  [{ thickness_mm: 30 }, 'is a block'],
  [{ grain_count: 100 }, 'leaves ridges over 50 µm high'],
  [{ thickness_mm: 0.2, length_mm: 100, width_mm: 1 }, 'single grains throw it about'],
  [{ length_mm: 500, width_mm: 100, wheel_width_mm: 100 }, '16 million cells'],
  [{ feed_m_min: 0.1 }, '30 s of grinding'],
  [{ grain_count: 500_000, spark_out_passes: 20, width_mm: 32 }, 'a minute of calculation'],
])('explains %j', (input, message) => {
  expect(() => grainsTool.calculate({ ...SMALL, ...input })).toThrow(message);
});
