import { signalInfo, type Series, type SignalView } from '@grindtwin/contracts';
import { ChevronDown } from 'lucide-react';
import { memo, useMemo, type ReactElement } from 'react';
import { CsvButton } from '../controls/csv-button';
import { formatSignal } from '../format/number';
import { Badge } from '../layout/badge';
import { signalColor } from '../theme/signal-color';
import { BandLine } from './band-line';
import type { ReadoutRow } from './chart-cursor';
import { seriesRows } from './chart-rows';
import { nearest, signalPoints } from './line-points';
import styles from './signal-lane.module.css';
import { TimeChart } from './time-chart';
import { paddedExtent } from './value-domain';

export const QUALITY_LABELS = {
  stale: 'No recent reading',
  frozen: 'Sensor frozen',
  fault: 'Sensor fault',
};

interface SignalChartProps {
  signal: string;
  series: Series | undefined;
  message?: string;
}

interface SignalLaneProps extends SignalChartProps {
  latest: SignalView | undefined;
  /** The signals that the lane can show instead. */
  choices: readonly string[];
  onPick: (signal: string) => void;
}

/** One signal under the main chart. Its title picks another. */
export function SignalLane({ latest, choices, onPick, ...chart }: SignalLaneProps): ReactElement {
  const { signal, series } = chart;
  const { label, unit } = signalInfo(signal);
  return (
    <div className={styles.lane} data-testid="signal-lane">
      <div className={styles.heading}>
        <span className={styles.picker}>
          <i style={{ background: signalColor(signal) }} />
          <span aria-hidden>
            {label} <small>{unit}</small>
          </span>
          <ChevronDown size={15} aria-hidden />
          <select
            aria-label={`Signal shown: ${label}`}
            value={signal}
            onChange={(event) => {
              onPick(event.target.value);
            }}
          >
            {choices.map((name) => (
              <option key={name} value={name}>
                {signalInfo(name).label}
              </option>
            ))}
          </select>
        </span>
        {latest && latest.quality !== 'good' && (
          <Badge tone="warning">{QUALITY_LABELS[latest.quality]}</Badge>
        )}
        {typeof latest?.value === 'number' && (
          <span className={styles.latest}>
            <small>latest</small> {formatSignal(signal, latest.value)}
          </span>
        )}
        {series && <CsvButton label={label} rows={() => seriesRows(series)} />}
      </div>
      <SignalChart {...chart} />
    </div>
  );
}

const SignalChart = memo(function SignalChart({
  signal,
  series,
  message,
}: SignalChartProps): ReactElement {
  const { label, decimals, plausible } = signalInfo(signal);
  const color = signalColor(signal);
  const points = useMemo(() => (series ? signalPoints(series) : []), [series]);
  // A faulty sensor's readings are drawn, but do not set the scale.
  const extremes = points
    .flatMap(({ band }) => band)
    .filter((value) => value >= plausible.min && value <= plausible.max);

  function readout(ts: number, reachMs: number): ReadoutRow[] {
    const point = nearest(points, ts, reachMs);
    return point ? [{ label, text: formatSignal(signal, point.value), color, point }] : [];
  }

  return (
    <TimeChart
      lane
      label={label}
      height="72px"
      domain={extremes.length > 0 ? paddedExtent(extremes, 5 / 10 ** decimals, 0.08) : null}
      readout={readout}
      message={message}
    >
      <BandLine
        points={points}
        bucketMs={series?.bucket_ms ?? 0}
        color={color}
        weight={1.5}
        testId="signal-line"
      />
    </TimeChart>
  );
});
