import { isOutside, type Tolerance } from '@grindtwin/contracts';
import { memo, type ReactElement } from 'react';
import { DefaultZIndexes, ZIndexLayer } from 'recharts';
import type { MeasuredPoint } from './line-points';
import { usePlot } from './plot';

export type ReadingKind = 'good' | 'outside' | 'wild';

export function readingKind({ value, wild }: MeasuredPoint, tolerance: Tolerance): ReadingKind {
  if (wild) return 'wild';
  return isOutside(value, tolerance) ? 'outside' : 'good';
}

interface ReadingMarkProps {
  kind: ReadingKind;
  x: number;
  y: number;
  radius: number;
  /** One of a crowd, which should read as a cloud. */
  faint?: boolean;
  testId?: string;
}

/** A dot, a diamond if out of tolerance, or a cross if the twin did not believe it. */
export function ReadingMark({ kind, x, y, radius, faint, testId }: ReadingMarkProps): ReactElement {
  const hooks = { 'data-testid': testId, 'data-kind': kind };
  if (kind === 'wild') {
    return (
      <path
        {...hooks}
        d={`M${x - 4},${y - 4}l8,8m0,-8l-8,8`}
        stroke="var(--warning-mark)"
        strokeWidth={2.5}
        strokeLinecap="round"
      />
    );
  }
  const halo = faint ? { opacity: 0.35 } : { stroke: 'var(--surface)', strokeWidth: radius / 4 };
  if (kind === 'good')
    return <circle {...hooks} {...halo} cx={x} cy={y} r={radius} fill="var(--measured)" />;
  const half = radius * 1.4;
  return (
    <path
      {...hooks}
      {...halo}
      d={`M${x},${y - half}l${half},${half}l${-half},${half}l${-half},${-half}z`}
      fill="var(--alarm-mark)"
    />
  );
}

interface MeasuredDotsProps extends Tolerance {
  readings: readonly MeasuredPoint[];
}

/** Gauge readings. Where they are many they shrink, and go under the line that they would hide. */
export const MeasuredDots = memo(function MeasuredDots({
  readings,
  lower,
  upper,
}: MeasuredDotsProps): ReactElement {
  const { left, right, top, bottom, x, y } = usePlot();
  const shown = readings.filter(({ ts }) => x(ts) >= left && x(ts) <= right);
  const pxEach = (right - left) / shown.length;
  const radius = Math.min(4, Math.max(2.2, 1.15 * Math.sqrt(pxEach)));
  const crowded = pxEach < 4;
  return (
    <ZIndexLayer zIndex={crowded ? DefaultZIndexes.bar : DefaultZIndexes.scatter}>
      {shown.map((reading, index) => (
        <ReadingMark
          key={index}
          kind={readingKind(reading, { lower, upper })}
          x={x(reading.ts)}
          y={Math.min(bottom - 5, Math.max(top + 5, y(reading.value)))}
          radius={radius}
          faint={crowded}
          testId="measured-dot"
        />
      ))}
    </ZIndexLayer>
  );
});
