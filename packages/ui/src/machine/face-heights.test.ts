import { expect, test } from 'vitest';
import { faceHeightAt } from './face-heights';

test('rings sampled from a tilted plane give that plane back, the right way round', () => {
  const plane = (x: number, y: number) => 0.3 * x - 0.1 * y;
  const rings = [0, 5, 10].map((radius_mm) => ({
    radius_mm,
    z_um: Array.from({ length: 72 }, (_, index) => {
      const angle = (index * Math.PI) / 36;
      return plane(radius_mm * Math.cos(angle), radius_mm * Math.sin(angle));
    }),
  }));
  for (const [x, y] of [
    [7, 2],
    [-3, 6],
    [1, -1],
    [9, -0.01],
    [0, 0],
  ] as const) {
    expect(faceHeightAt(rings, x, y)).toBeCloseTo(plane(x, y), 2);
  }
});
