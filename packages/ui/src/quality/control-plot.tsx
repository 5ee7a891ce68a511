import { memo, type ReactElement } from 'react';
import { DefaultZIndexes, ZIndexLayer } from 'recharts';
import type { ReadoutRow } from '../charts/chart-cursor';
import { breakAtGaps, nearest } from '../charts/line-points';
import { ReadingMark } from '../charts/measured-dots';
import { usePlot } from '../charts/plot';
import { TimeChart } from '../charts/time-chart';
import { paddedExtent } from '../charts/value-domain';
import { formatNumber, formatSigned, withUnit } from '../format/number';

export interface PlottedPoint {
  ts: number;
  value: number;
  partId: string | null;
  wild: boolean;
  /** What is wrong with it, if anything. */
  signals: string[];
}

export interface PlottedLimits {
  centre: number;
  lower?: number;
  upper: number;
  /** Given, the zones of the run rules are drawn. */
  sigma?: number;
}

interface ControlPlotProps {
  label: string;
  points: readonly PlottedPoint[];
  limits: PlottedLimits | undefined;
  height: number;
  signed: boolean;
  /** Those of the gauge. */
  decimals: number;
  lane: boolean;
  message?: string;
}

/** One chart of points between frozen limits. */
export function ControlPlot({
  label,
  points,
  limits,
  height,
  decimals,
  ...frame
}: ControlPlotProps): ReactElement {
  const { signed } = frame;
  const believed = points.filter(({ wild }) => !wild).map(({ value }) => value);
  const values = [...believed, ...(limits ? [limits.lower ?? 0, limits.upper] : [])];
  const [low, high] = paddedExtent(values, 5 / 10 ** decimals, frame.lane ? 0.14 : 0.08);

  function readout(ts: number, reachMs: number): ReadoutRow[] {
    const point = nearest(points, ts, reachMs);
    if (!point) return [];
    const text = withUnit((signed ? formatSigned : formatNumber)(point.value, decimals), 'µm');
    return [
      { label: point.partId ?? label, text, color: 'var(--measured)', point },
      ...point.signals.map((signal) => ({ label: signal, color: 'var(--warning-mark)' })),
    ];
  }

  return (
    <TimeChart
      {...frame}
      label={label}
      height={`${height}px`}
      domain={values.length > 0 ? [signed ? low : Math.max(0, low), high] : null}
      readout={readout}
    >
      {limits && <LimitLines {...limits} />}
      <Points points={points} />
    </TimeChart>
  );
}

export const LIMIT_LINE = { stroke: 'var(--text-soft)', strokeDasharray: '3 3' };

function LimitLines({ centre, lower, upper, sigma }: PlottedLimits): ReactElement {
  const { left, right, bottom, y } = usePlot();
  const across = (value: number): string =>
    y(value) > bottom ? '' : `M${left},${y(value)}H${right}`;
  const zone = (from: number, to: number): ReactElement => (
    <rect
      key={to}
      x={left}
      y={y(to)}
      width={right - left}
      height={Math.min(bottom, y(from)) - y(to)}
      fill="var(--other)"
      opacity={0.07}
    />
  );
  return (
    <g data-testid="control-limits">
      {zone(lower ?? 0, upper)}
      {sigma !== undefined && [1, 2].map((k) => zone(centre - k * sigma, centre + k * sigma))}
      <path d={across(centre)} stroke="var(--border-strong)" />
      <path d={across(upper) + (lower === undefined ? '' : across(lower))} {...LIMIT_LINE} />
    </g>
  );
}

export function SignalMark({ x, y, size }: Record<'x' | 'y' | 'size', number>): ReactElement {
  return (
    <path
      d={`M${x},${y - 1.2 * size}l${1.1 * size},${2 * size}h${-2.2 * size}z`}
      fill="var(--warning-mark)"
      stroke="var(--warning)"
      strokeWidth={0.75}
    />
  );
}

const Points = memo(function Points({ points }: Pick<ControlPlotProps, 'points'>): ReactElement {
  const { left, right, top, bottom, x, y } = usePlot();
  const shown = points.filter(({ ts }) => x(ts) >= left && x(ts) <= right);
  const yOf = (value: number): number => Math.min(bottom, Math.max(top, y(value)));
  const radius = Math.min(3, Math.max(1.2, Math.sqrt((right - left) / shown.length)));
  const line = breakAtGaps(
    shown.map(({ ts, value }) => ({ ts, value, band: [value, value] })),
    0,
  )
    .map(({ ts, value }, index, all) =>
      value === null ? '' : `${all[index - 1]?.band ? 'L' : 'M'}${x(ts)},${yOf(value)}`,
    )
    .join('');
  return (
    <ZIndexLayer zIndex={DefaultZIndexes.scatter}>
      <path d={line} fill="none" stroke="var(--measured)" strokeOpacity={0.25} />
      {shown.map(({ ts, value, wild, signals }, index) => {
        const at = { x: x(ts), y: yOf(value) };
        return signals.length > 0 && !wild ? (
          <g key={index} data-testid="control-signal">
            <SignalMark {...at} size={radius + 1.2} />
          </g>
        ) : (
          <ReadingMark key={index} {...at} kind={wild ? 'wild' : 'good'} radius={radius} />
        );
      })}
    </ZIndexLayer>
  );
});
