import type { Setup } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { jobOf } from './job';
import { geometry, referencePass } from './reference-pass.fixture';
import {
  partsInContact,
  partsPerSecond,
  removalAcrossWheel,
  removalPerPartMm3,
  specificEnergyJMm3,
} from './removal';
import { wearRate, wornProfile } from './wheel-wear';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

test.each<[Setup, number]>([
  [{}, 0.3 * Math.PI * 100],
  [{ stock_mm: 0.05, spin_turns: 1 }, 0.05 * Math.PI * 100],
  [{ diameter_mm: 90, bore_mm: 70 }, 0.3 * Math.PI * 800],
])('removal over a pass of %o adds up to stock times area', (setup, volumeMm3) => {
  const pass = referencePass(1.57, 1.57, setup);
  const { edgesMm3, rings } = removalAcrossWheel(pass);
  const oneWheelMm3 = rings.reduce((sum, ring) => sum + ring.volumeMm3, edgesMm3);
  expect(2 * oneWheelMm3).toBeCloseTo(volumeMm3, 6);
  expect(removalPerPartMm3(pass.job)).toBeCloseTo(volumeMm3, 6);
});

test('stock beyond what the tilt absorbs all goes to the edge', () => {
  const edgesAt = (stock_mm: number) =>
    removalAcrossWheel(referencePass(1.57, 1.57, { stock_mm })).edgesMm3;
  expect(edgesAt(0.5) - edgesAt(0.3)).toBeCloseTo(0.1 * Math.PI * 100, 6);
});

test('the band of a small part removes twice the tilt across it, on the way in', () => {
  const { rings } = removalAcrossWheel(referencePass(1.57, 1.57, { diameter_mm: 0.2 }));
  const bandMm3 = rings.reduce((sum, ring) => sum + (ring.radiusMm > 205 ? ring.volumeMm3 : 0), 0);
  // The path crosses the rim at x = 120.0 mm and the start of the band at x = 100.8 mm.
  expect(bandMm3 / (Math.PI * 0.01)).toBeCloseTo((2 * 0.13 * (120 - 100.8)) / 450, 4);
});

test('the roughing zone wears most, and the band little', () => {
  const profile = wornProfile(referencePass(1.57, 1.57), 1.8, 10);
  const wearIn = (band: boolean) =>
    profile.filter((ring) => ring.radius_mm > 205 === band).map((ring) => ring.wear_um);
  expect(Math.max(...wearIn(false))).toBe(10);
  expect(mean(wearIn(true))).toBeLessThan(mean(wearIn(false)) / 3);
});

test('the wear law adds its terms, and spreads them round the wheel', () => {
  const terms = [
    { scale: 3, rate: 4, exponent: 2 },
    { scale: 1, rate: 4, exponent: 0.5 },
  ];
  expect(wearRate(100, terms, 0.5)).toBeCloseTo(50 / (100 * Math.PI), 12);
});

test('counts and energy follow their definitions', () => {
  const job = jobOf({ feed_m_min: 1.5 });
  expect(partsPerSecond(job, 5)).toBeCloseTo(1, 12);
  expect(partsInContact(geometry, job, 5)).toBeCloseTo(10.2, 1);
  expect(specificEnergyJMm3(3, 50)).toBe(60);
});
