import { memo, useMemo, type ReactElement } from 'react';
import { Area, Line } from 'recharts';
import { breakAtGaps, type LinePoint } from './line-points';

interface BandLineProps {
  points: readonly LinePoint[];
  bucketMs: number;
  color: string;
  weight?: number;
  dashed?: boolean;
  testId?: string;
}

/** A line inside a translucent band, broken where data is missing. */
export const BandLine = memo(function BandLine({
  points,
  bucketMs,
  color,
  weight = 2,
  dashed = false,
  testId,
}: BandLineProps): ReactElement | null {
  const data = useMemo(() => breakAtGaps(points, bucketMs), [points, bucketMs]);
  if (data.length === 0) return null;
  const still = { data, isAnimationActive: false, activeDot: false, dot: false };
  return (
    <>
      <Area
        {...still}
        dataKey="band"
        stroke="none"
        fill={color}
        fillOpacity={dashed ? 0.1 : 0.17}
      />
      <Line
        {...still}
        dataKey="value"
        stroke={color}
        strokeWidth={weight}
        strokeLinecap="round"
        strokeLinejoin="round"
        strokeDasharray={dashed ? '4 5' : undefined}
        data-testid={testId}
      />
    </>
  );
});
