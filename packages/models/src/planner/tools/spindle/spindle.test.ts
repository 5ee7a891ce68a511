import { describe, expect, test } from 'vitest';
import { spindleTool, type SpindleInput } from '.';

const [E, RHO, NU] = [210e9, 7850, 0.3];
const STIFF = { radial_n_um: 1e6, damping: 0.8 };

function tube(outerM: number, boreM = 0) {
  const area = (Math.PI / 4) * (outerM ** 2 - boreM ** 2);
  const moment = (Math.PI / 64) * (outerM ** 4 - boreM ** 4);
  return { area, moment, beamHz: Math.sqrt((E * moment) / (RHO * area)) / (2 * Math.PI) };
}

const bare = (input: Partial<SpindleInput>) =>
  spindleTool.calculate({ masses: [], shear: false, ...input });

const expectNear = (value: number, expected: number, share: number) =>
  expect(Math.abs(value / expected - 1)).toBeLessThan(share);

describe('static compliance', () => {
  test('of a stepped, hollow, overhung shaft on two springs', () => {
    const [a, b, front, rear] = [0.12, 0.4, 600e6, 250e6];
    const result = bare({
      segments: [
        { length_mm: 120, diameter_mm: 90, bore_mm: 40 },
        { length_mm: 480, diameter_mm: 70, bore_mm: 40 },
      ],
      bearings: [
        { position_mm: 120, radial_n_um: 600, damping: 0.8 },
        { position_mm: 520, radial_n_um: 250, damping: 0.8 },
      ],
    });
    const bending =
      a ** 3 / (3 * E * tube(0.09, 0.04).moment) + (a * a * b) / (3 * E * tube(0.07, 0.04).moment);
    const springs = (1 + a / b) ** 2 / front + (a / b) ** 2 / rear;
    expectNear(result.static_compliance_um_n, 1e6 * (bending + springs), 1e-9);
  });

  test('of a thin-walled cantilever that shears, on a bearing that tilts', () => {
    const { area, moment } = tube(0.1, 0.099);
    const thinWallKappa = (2 * (1 + NU)) / (4 + 3 * NU);
    const result = bare({
      shear: true,
      segments: [{ length_mm: 100, diameter_mm: 100, bore_mm: 99 }],
      bearings: [{ position_mm: 100, radial_n_um: 500, tilt_nm_mrad: 2000, damping: 0.8 }],
    });
    const shear = (0.1 * 2 * (1 + NU)) / (thinWallKappa * E * area);
    const expected = 0.1 ** 3 / (3 * E * moment) + shear + 1 / 500e6 + 0.1 ** 2 / 2e6;
    expectNear(result.static_compliance_um_n, 1e6 * expected, 1e-4);
  });
});

describe('modes', () => {
  const pinned = (length_mm: number, diameter_mm: number) => ({
    segments: [{ length_mm, diameter_mm }],
    bearings: [0, length_mm].map((position_mm) => ({ position_mm, ...STIFF })),
  });

  // A plain product of transfer matrices would reach exp(39 pi), or 1e53, here.
  test('all 39 of a long pinned shaft are sines, at the square of their order', () => {
    const firstHz = (Math.PI / 6) ** 2 * tube(0.02).beamHz;
    const result = bare({ ...pinned(6000, 20), max_frequency_hz: 39.5 ** 2 * firstHz });
    expect(result.modes).toHaveLength(39);
    for (const [index, { frequency_hz, shape }] of result.modes.entries()) {
      expectNear(frequency_hz, (index + 1) ** 2 * firstHz, 1e-5);
      const sine = result.positions_mm.map((mm) => Math.sin(((index + 1) * Math.PI * mm) / 6000));
      const scale = sine[shape.indexOf(1)]!;
      expect(Math.max(...shape.map((y, at) => Math.abs(y * scale - sine[at]!)))).toBeLessThan(1e-3);
    }
  });

  test('a stubby pinned shaft follows Timoshenko’s frequency equation', () => {
    const { area, moment } = tube(0.08);
    const shearPa = (((6 * (1 + NU)) / (7 + 6 * NU)) * E) / (2 * (1 + NU));
    const { modes } = bare({ ...pinned(500, 80), shear: true, max_frequency_hz: 6000 });
    expect(modes).toHaveLength(3);
    for (const [index, { frequency_hz }] of modes.entries()) {
      const k = ((index + 1) * Math.PI) / 0.5;
      const a = (RHO * RHO * moment) / shearPa;
      const b = RHO * area + RHO * moment * k * k * (1 + E / shearPa);
      const omega2 = (b - Math.sqrt(b * b - 4 * a * E * moment * k ** 4)) / (2 * a);
      expectNear(frequency_hz, Math.sqrt(omega2) / (2 * Math.PI), 2e-3);
    }
  });

  test('a cantilever, however it is cut into segments', () => {
    const { modes } = bare({
      segments: [0.1, 333.3, 66.6, 600].map((length_mm) => ({ length_mm, diameter_mm: 20 })),
      bearings: [{ position_mm: 1000, ...STIFF, tilt_nm_mrad: 1e7 }],
      max_frequency_hz: 300,
    });
    expect(modes).toHaveLength(3);
    for (const [index, root] of [1.8751041, 4.6940911, 7.8547574].entries()) {
      expectNear(modes[index]!.frequency_hz, root ** 2 * tube(0.02).beamHz, 1e-5);
    }
  });

  test('a rigid rotor on soft springs bounces and rocks, even at nearly one frequency', () => {
    const shaftKg = RHO * tube(0.2).area * 0.2;
    const massKg = shaftKg + 30;
    // With this inertia the rocking is 0.05 % slower than the bouncing.
    const inertia = 1.001 * massKg * 0.1 ** 2;
    const { modes } = bare({
      segments: [{ length_mm: 200, diameter_mm: 200 }],
      bearings: [0, 200].map((position_mm) => ({ position_mm, radial_n_um: 0.1, damping: 0.8 })),
      masses: [{ position_mm: 100, mass_kg: 30, inertia_kg_m2: inertia - (shaftKg * 0.04) / 12 }],
    });
    const [rocking, bouncing] = modes;
    expectNear(rocking!.frequency_hz, Math.sqrt((2e5 * 0.01) / inertia) / (2 * Math.PI), 1e-5);
    expectNear(bouncing!.frequency_hz, Math.sqrt(2e5 / massKg) / (2 * Math.PI), 1e-5);
    expect(rocking!.shape[0]! * rocking!.shape.at(-1)!).toBeCloseTo(-1, 3);
    expect(Math.min(...bouncing!.shape)).toBeCloseTo(1, 3);
  });
});

test.each([0.8, 0.002])('a mass on bearings of damping %s peaks as one oscillator', (damping) => {
  const massKg = RHO * tube(0.2).area * 0.05 + 40;
  const omega = Math.sqrt(20e6 / massKg);
  const zeta = ((damping / (4 * Math.PI ** 2 * 100)) * omega) / 2;
  const { resonances, compliance } = bare({
    segments: [{ length_mm: 50, diameter_mm: 200 }],
    bearings: [0, 50].map((position_mm) => ({ position_mm, radial_n_um: 10, damping })),
    masses: [{ position_mm: 25, mass_kg: 40 }],
    load_position_mm: 25,
  });
  expect(resonances).toHaveLength(1);
  const peak = resonances[0]!;
  expectNear(peak.times_static, 1 / (2 * zeta * Math.sqrt(1 - zeta ** 2)), 1e-4);
  expectNear(peak.frequency_hz, (omega * Math.sqrt(1 - 2 * zeta ** 2)) / (2 * Math.PI), 1e-5);
  expect(compliance[0]!.lag_deg).toBeLessThan(1);
  expect(Math.abs(peak.lag_deg - 90)).toBeLessThan(4);
});

describe('speeds', () => {
  const firstHz = spindleTool.calculate().modes[0]!.frequency_hz;

  test('one whose harmonic meets a mode is avoided, and those offered instead are clear', () => {
    const { result, report } = spindleTool.plan({ speed_rpm: Math.round((60 * firstHz) / 6) });
    expect(result).toMatchObject({ speed_is_clear: false });
    expect(report.isUnmet).toBe(true);
    const offered = /Run at (\d+) or (\d+) rpm/.exec(report.headline)!.slice(1).map(Number);
    expect(offered).toEqual([Math.floor(9 * firstHz), Math.ceil(11 * firstHz)]);
    for (const speed_rpm of offered) {
      expect(spindleTool.calculate({ speed_rpm }).speed_is_clear).toBe(true);
    }
  });

  test('none is called clear of modes that were not looked for', () => {
    const { result, report } = spindleTool.plan({ speed_rpm: 2300, max_frequency_hz: 200 });
    expect(result).toMatchObject({ speed_is_clear: null, modes: [] });
    expect(result.warnings[0]).toContain('reach 256 Hz');
    expect(report.headline).toContain('is not known');
  });
});

test.each<[Partial<SpindleInput>, string]>([
  [{ segments: [{ length_mm: 800, diameter_mm: 50, bore_mm: 50 }] }, 'Segment 1 has no wall'],
  [{ segments: [{ length_mm: 500, diameter_mm: 50 }] }, 'Bearing 2 is 600 mm from the nose'],
  [{ masses: [{ position_mm: 900, mass_kg: 1 }] }, 'add up to only 780.0 mm'],
  [{ load_position_mm: 781 }, 'The force is 781 mm'],
  [{ bearings: [{ position_mm: 100, ...STIFF }] }, 'would tip over'],
  [{ max_frequency_hz: 100_000 }, 'more than 40 modes'],
  [{ segments: [{ length_mm: 20_000, diameter_mm: 1 }] }, 'more than 40 modes'],
])('explains %j', (input, message) => {
  expect(() => spindleTool.calculate(input)).toThrow(message);
});
