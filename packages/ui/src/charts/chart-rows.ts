import type { CsvCell, Series, Trend } from '@grindtwin/contracts';

/** As thinned for the chart. What was predicted and what was measured never share a column. */
export function trendRows({ predicted, measured }: Trend): CsvCell[][] {
  const rows: [string, ...CsvCell[]][] = [
    ...predicted.map(({ ts, mean, low, high, count }): [string, ...CsvCell[]] => [
      ts,
      mean,
      low,
      high,
      count,
      null,
      null,
      null,
    ]),
    ...measured.map(({ ts, part_id, value, wild }): [string, ...CsvCell[]] => [
      ts,
      null,
      null,
      null,
      null,
      part_id,
      value,
      wild,
    ]),
  ];
  return [
    [
      'ts',
      'predicted_mean_um',
      'predicted_low_um',
      'predicted_high_um',
      'parts_predicted',
      'part_id',
      'measured_um',
      'wild',
    ],
    ...rows.sort(([a], [b]) => Date.parse(a) - Date.parse(b)),
  ];
}

/** Each signal has a column of its own, and each row is of one signal. */
export function seriesRows(all: readonly Series[]): CsvCell[][] {
  const rows = all.flatMap((series) =>
    series.buckets.map(({ ts, mean, min, max, count }): [string, ...CsvCell[]] => [
      ts,
      ...all.map((each) => (each === series ? mean : null)),
      min,
      max,
      count,
    ]),
  );
  return [
    ['ts', ...all.map(({ signal }) => signal), 'min', 'max', 'readings'],
    ...rows.sort(([a], [b]) => Date.parse(a) - Date.parse(b)),
  ];
}
