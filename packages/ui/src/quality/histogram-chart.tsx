import {
  CHARACTERISTIC_LABELS,
  isFormError,
  type CharacteristicStudy,
  type CsvCell,
} from '@grindtwin/contracts';
import { scaleLinear } from 'd3-scale';
import type { ReactElement } from 'react';
import { useSize } from '../charts/use-size';
import { paddedExtent } from '../charts/value-domain';
import { formatCount, formatNumber, formatReading, formatSigned } from '../format/number';
import styles from './quality.module.css';

const MARGIN = { left: 44, right: 10, top: 24, bottom: 42 };
/** A limit is left off the scale if showing it would shrink the bars by more than this. */
const MOST_SHRINKING = 12;
/** A single part among a million must still show. */
const LEAST_BAR_PX = 2;

interface HistogramChartProps {
  study: CharacteristicStudy;
  /** In px. It grows past that to fill a flex column. */
  height: number;
}

/** The spread of measured parts between their limits. */
export function HistogramChart({ study, height: minHeight }: HistogramChartProps): ReactElement {
  const [ref, { width, height }] = useSize();
  const { bins, far } = study.histogram;
  const { characteristic, tolerance, n, min, max, outside } = study;
  const isForm = isFormError(characteristic);
  const [from, to] = [bins[0]?.from ?? min, bins.at(-1)?.to ?? max];
  const limits = (['lower', 'upper'] as const).flatMap((side) => {
    const at = tolerance[side];
    const isNear =
      at !== undefined && Math.max(to, at) - Math.min(from, at) < MOST_SHRINKING * (to - from);
    return isNear ? [{ side, at }] : [];
  });
  const [low, high] = paddedExtent([from, to, ...limits.map(({ at }) => at)], 0, 0.08);
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const x = scaleLinear([isForm ? Math.max(low, Math.min(0, from)) : low, high], [left, right]);
  const y = scaleLinear([0, Math.max(...bins.map(({ count }) => count))], [bottom, top + 6]);
  const values = x.ticks((right - left) / 56);
  const decimals = Math.max(0, Math.ceil(-Math.log10((values[1] ?? 1) - (values[0] ?? 0)) - 1e-6));
  const format = (value: number): string => formatReading(characteristic, value);
  const summary = `${formatCount(n, 'measured part')} from ${format(min)} to ${format(max)} µm, ${outside} out of tolerance`;

  return (
    <div ref={ref} className={styles.histogram} style={{ minHeight }}>
      {right > left && (
        <svg
          width={width}
          height={height}
          fill="var(--text-muted)"
          textAnchor="middle"
          role="img"
          aria-label={`${CHARACTERISTIC_LABELS[characteristic]} histogram: ${summary}`}
        >
          {y
            .ticks((bottom - top) / 40)
            .filter(Number.isInteger)
            .map((count) => (
              <g key={count} transform={`translate(0 ${y(count)})`}>
                <line x1={left} x2={right} stroke="var(--grid)" />
                <text x={left - 6} y={4} textAnchor="end">
                  {count < 10_000 ? count : `${count / 1000}k`}
                </text>
              </g>
            ))}
          {bins.map((bin) => {
            const bar = (count: number, fill: string): ReactElement | false => {
              const barPx = Math.max(LEAST_BAR_PX, bottom - y(count));
              const widthPx = Math.max(1, x(bin.to) - x(bin.from) - 1);
              return (
                count > 0 && (
                  <rect
                    x={x(bin.from) + 0.5}
                    y={bottom - barPx}
                    width={widthPx}
                    height={barPx}
                    fill={fill}
                  />
                )
              );
            };
            return (
              <g key={bin.from} data-testid="histogram-bar">
                <title>{`${formatCount(bin.count, 'part')} from ${bin.from} to ${bin.to} µm`}</title>
                {bar(bin.count, 'var(--text-soft)')}
                {!tolerance.is_default && bar(bin.outside, 'var(--alarm-mark)')}
              </g>
            );
          })}
          {limits.map(({ side, at }) => {
            // Each label leans towards the other, unless that would take it off the chart or onto it.
            const isCrowded = limits.some(
              (other) => other.side !== side && Math.abs(x(other.at) - x(at)) < 150,
            );
            const leansRight = (side === 'lower') !== isCrowded;
            const start = leansRight ? Math.min(x(at) - 4, right - 70) : Math.max(x(at) + 4, 70);
            return (
              <g key={side}>
                <path
                  d={`M${x(at)},${top - 4}V${bottom}`}
                  stroke="var(--alarm-mark)"
                  strokeDasharray="7 4"
                />
                <text x={start} y={top - 10} textAnchor={leansRight ? 'start' : 'end'}>
                  {tolerance.is_default ? 'Default' : 'Limit'} {format(at)}
                </text>
              </g>
            );
          })}
          <path d={`M${left},${bottom}H${right}`} stroke="var(--border-strong)" />
          {values.map((value) => (
            <text key={value} x={x(value)} y={bottom + 17}>
              {(isForm ? formatNumber : formatSigned)(value, decimals)}
            </text>
          ))}
          <text x={(left + right) / 2} y={height - 5}>
            Measured, {isForm || far > 0 ? 'µm' : 'µm from nominal'}
            {far > 0 && ` (${far} off the scale)`}
          </text>
          <text transform={`translate(13 ${(top + bottom) / 2}) rotate(-90)`}>Parts</text>
        </svg>
      )}
    </div>
  );
}

/** Far readings get a last row, with no edges. */
export function histogramRows({ histogram: { bins, far } }: CharacteristicStudy): CsvCell[][] {
  return [
    ['from_um', 'to_um', 'measured_parts', 'out_of_tolerance'],
    ...bins.map(({ from, to, count, outside }) => [from, to, count, outside]),
    ...(far > 0 ? [[null, null, far, null]] : []),
  ];
}
