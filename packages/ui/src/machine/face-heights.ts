import type { FaceRings } from '@grindtwin/contracts';

function ringHeight(heights: readonly number[], turns: number): number {
  const position = (turns - Math.floor(turns)) * heights.length;
  const index = Math.floor(position);
  const here = heights[index % heights.length] ?? 0;
  const next = heights[(index + 1) % heights.length] ?? 0;
  return here + (next - here) * (position - index);
}

/**
 * The height in µm at any point of a face, linear around and between its rings, which come
 * innermost first. Beyond the first and last ring it is that ring's.
 */
export function faceHeightAt(rings: FaceRings, xMm: number, yMm: number): number {
  const radius = Math.hypot(xMm, yMm);
  const turns = Math.atan2(yMm, xMm) / (2 * Math.PI);
  const outer = rings.find((ring) => ring.radius_mm >= radius) ?? rings.at(-1);
  const inner = rings.findLast((ring) => ring.radius_mm <= radius) ?? rings[0];
  if (!inner || !outer) return 0;
  const gap = outer.radius_mm - inner.radius_mm;
  const share = gap > 0 ? (radius - inner.radius_mm) / gap : 0;
  return (1 - share) * ringHeight(inner.z_um, turns) + share * ringHeight(outer.z_um, turns);
}
