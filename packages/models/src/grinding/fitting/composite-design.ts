/**
 * The orthogonal central composite design (Box and Wilson): the corners of a cube, two star points
 * on each axis, and the centre. Its arm makes the centred squares independent of each other.
 */

export interface CompositeDesign {
  /** The coded level of the star points. */
  starArm: number;
  /** Coded levels: the corners, then the stars, then the centre as often as it was asked for. */
  points: number[][];
}

export function compositeDesign(factorCount: number, centrePoints = 1): CompositeDesign {
  const factors = Array.from({ length: factorCount }, (_, factor) => factor);
  const cornerCount = 2 ** factorCount;
  const pointCount = cornerCount + 2 * factorCount + centrePoints;
  const starArm = Math.sqrt((Math.sqrt(cornerCount * pointCount) - cornerCount) / 2);
  const corners = Array.from({ length: cornerCount }, (_, corner) =>
    factors.map((factor) => ((corner >> factor) & 1 ? 1 : -1)),
  );
  const stars = factors.flatMap((axis) =>
    [starArm, -starArm].map((arm) => factors.map((factor) => (factor === axis ? arm : 0))),
  );
  const centres = Array.from({ length: centrePoints }, () => factors.map(() => 0));
  return { starArm, points: [...corners, ...stars, ...centres] };
}
