import { expect, test } from 'vitest';
import { PLANTS, scoreRoughness } from './roughness-trials';

test.each(Object.entries(PLANTS))('%s: roughness beats the last reading, honestly', (_, plant) => {
  const { againstLast, coverage } = scoreRoughness(plant, [1, 2, 3, 4, 5, 6, 7, 8], 150);
  expect(againstLast).toBeLessThan(plant.follows ? 0.85 : 1);
  expect(coverage).toBeGreaterThan(0.92);
  expect(coverage).toBeLessThan(0.99);
});
