import type { Bucket, CsvCell, DressTimes, WheelTrend } from '@grindtwin/contracts';
import { useMemo, type ReactElement } from 'react';
import { BandLine } from '../charts/band-line';
import type { ReadoutRow } from '../charts/chart-cursor';
import { nearest, type LinePoint } from '../charts/line-points';
import { usePlot } from '../charts/plot';
import { TimeChart } from '../charts/time-chart';
import { paddedExtent } from '../charts/value-domain';
import { CsvButton } from '../controls/csv-button';
import { formatNumber, withUnit } from '../format/number';
import { Panel } from '../layout/panel';

const WEAR = 'var(--wear)';
const ENERGY = 'var(--power)';
const NO_BUCKETS: Bucket[] = [];

const microns = (value: number): string => withUnit(formatNumber(value, 1), 'µm');

function usePoints(buckets: readonly Bucket[], bucketMs: number): LinePoint[] {
  return useMemo(
    () =>
      buckets.map(({ ts, min, mean, max }) => ({
        ts: Date.parse(ts) + bucketMs / 2,
        value: mean,
        band: [min, max],
      })),
    [buckets, bucketMs],
  );
}

function bucketRows(kind: string, buckets: readonly Bucket[]): CsvCell[][] {
  return buckets.map(({ ts, mean, min, max }) => [ts, kind, mean, min, max]);
}

interface WheelChartProps {
  machineName: string;
  trend: WheelTrend | undefined;
  /** Shown if there is nothing to draw. */
  whyEmpty: string | undefined;
}

interface WearChartProps extends WheelChartProps {
  limitUm: number | null;
  /** Null unless the forecast is of the present. */
  times: DressTimes | null;
}

/** Wear from dress to dress, and its way on to the limit. */
export function WearChart(props: WearChartProps): ReactElement {
  const { machineName, trend, whyEmpty, limitUm, times } = props;
  const { wear_um: buckets = NO_BUCKETS, bucket_ms = 0 } = trend ?? {};
  const points = usePoints(buckets, bucket_ms);
  const fan = times?.wear ?? [];
  const mostUm = Math.max(1, limitUm ?? 0, ...buckets.map(({ max }) => max));
  const isEmpty = points.length + fan.length === 0;

  function readout(ts: number, reachMs: number): ReadoutRow[] {
    const point = nearest(points, ts, reachMs);
    return point ? [{ label: 'Wear', text: microns(point.value), color: WEAR, point }] : [];
  }

  function rows(): CsvCell[][] {
    return [
      ['ts', 'kind', 'wear_um', 'low_um', 'high_um'],
      ...bucketRows('recorded', buckets),
      ...fan.map(({ ts, value, low, high }) => [ts, 'forecast', value, low, high]),
    ];
  }

  return (
    <Panel
      title="Wear since the dress, µm"
      remark={<CsvButton label={`Wear of ${machineName}`} rows={rows} />}
      footnote={
        fan.length > 0 &&
        'The dashed line is the forecast, and the fan its 95 % interval. They are drawn straight: real wear tends to speed up near the end.'
      }
    >
      <TimeChart
        label="Wear"
        height="280px"
        domain={isEmpty ? null : [0, 1.15 * mostUm]}
        readout={readout}
        message={isEmpty && whyEmpty}
      >
        {times && <DressWindow times={times} />}
        {limitUm !== null && !isEmpty && <WearLimit limitUm={limitUm} />}
        {fan.length > 0 && <WearFan fan={fan} />}
        <BandLine points={points} bucketMs={bucket_ms} color={WEAR} testId="wear-line" />
      </TimeChart>
    </Panel>
  );
}

function WearLimit({ limitUm }: { limitUm: number }): ReactElement {
  const { left, right, y } = usePlot();
  return (
    <g transform={`translate(0,${y(limitUm)})`}>
      <line x1={left} x2={right} stroke="var(--text-muted)" strokeDasharray="7 4" />
      <text x={left + 8} y={-6} fontSize={12} fill="var(--text-soft)">
        Dress at {microns(limitUm)}
      </text>
    </g>
  );
}

/** Half the width of the window's label. */
const LABEL_REACH_PX = 32;

function DressWindow({ times }: { times: DressTimes }): ReactElement | null {
  const { right, top, bottom, x } = usePlot();
  const from = x(Date.parse(times.earliest));
  const to = Math.min(right, x(Date.parse(times.latest)));
  if (from > right) return null;
  const middle = Math.min((from + to) / 2, right - LABEL_REACH_PX);
  return (
    <g>
      <rect x={from} y={top} width={to - from} height={bottom - top} fill={WEAR} opacity={0.1} />
      <text x={middle} y={top + 14} fontSize={12} textAnchor="middle" fill="var(--text-soft)">
        Next dress
      </text>
    </g>
  );
}

function WearFan({ fan }: { fan: DressTimes['wear'] }): ReactElement {
  const { right, bottom, x, y } = usePlot();
  const along = (edge: 'low' | 'value' | 'high'): string[] =>
    fan.map((point) => `${x(Date.parse(point.ts))},${y(point[edge])}`);
  // The inner picture cuts off what lies past the time axis.
  return (
    <svg width={right} height={bottom} data-testid="wear-fan">
      <path
        d={`M${[...along('high'), ...along('low').reverse()].join('L')}Z`}
        fill={WEAR}
        opacity={0.25}
      />
      <path
        d={`M${along('value').join('L')}`}
        fill="none"
        stroke={WEAR}
        strokeWidth={2}
        strokeDasharray="4 5"
      />
    </svg>
  );
}

export function EnergyChart({ machineName, trend, whyEmpty }: WheelChartProps): ReactElement {
  const { specific_energy_j_mm3: buckets = NO_BUCKETS, bucket_ms = 0 } = trend ?? {};
  const points = usePoints(buckets, bucket_ms);
  const extremes = points.flatMap(({ band }) => band);

  function readout(ts: number, reachMs: number): ReadoutRow[] {
    const point = nearest(points, ts, reachMs);
    if (!point) return [];
    const text = withUnit(formatNumber(point.value, 1), 'J/mm³');
    return [{ label: 'Specific energy', text, color: ENERGY, point }];
  }

  function rows(): CsvCell[][] {
    const header = ['ts', 'kind', 'specific_energy_j_mm3', 'low_j_mm3', 'high_j_mm3'];
    return [header, ...bucketRows('recorded', buckets)];
  }

  return (
    <Panel
      title="Specific energy, J/mm³"
      remark={<CsvButton label={`Specific energy of ${machineName}`} rows={rows} />}
      footnote="The energy spent on each mm³ ground off. It rises as the wheels dull, and a dress should bring it back."
    >
      <TimeChart
        label="Specific energy"
        height="170px"
        domain={points.length > 0 ? paddedExtent(extremes, 1, 0.1) : null}
        readout={readout}
        message={points.length === 0 && whyEmpty}
      >
        <BandLine points={points} bucketMs={bucket_ms} color={ENERGY} testId="energy-line" />
      </TimeChart>
    </Panel>
  );
}
