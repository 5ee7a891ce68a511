import type { CsvCell, DressInterval } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatNumber } from '../format/number';
import { formatDuration } from '../format/time';
import { Table } from '../layout/table';
import { When } from '../layout/when';
import styles from './interval-table.module.css';

const ENDINGS: Record<DressInterval['ended_by'], string | null> = {
  dress: null,
  advised_dress: 'On advice',
  detected_dress: 'Not logged',
  wheel_change: 'Wheel change',
};

export function intervalRows(intervals: readonly DressInterval[]): CsvCell[][] {
  const columns = ['from', 'to', 'ended_by', 'parts', 'wear_um', 'depth_um'] as const;
  return [[...columns], ...intervals.map((interval) => columns.map((name) => interval[name]))];
}

export function IntervalTable({
  intervals,
}: {
  intervals: readonly DressInterval[];
}): ReactElement {
  const mostParts = Math.max(1, ...intervals.map(({ parts }) => parts));
  return (
    <Table label="Intervals between dresses">
      <thead>
        <tr>
          <th>Ended</th>
          <th>Parts</th>
          <th data-numeric>Lasted</th>
          <th data-numeric>Wear, µm</th>
        </tr>
      </thead>
      <tbody>
        {intervals.map(({ from, to, ended_by, parts, wear_um }) => (
          <tr key={to}>
            <td>
              <When ts={to} />
              <small className={styles.ending}>{ENDINGS[ended_by]}</small>
            </td>
            <td className={styles.parts}>
              <span style={{ backgroundSize: `${(100 * parts) / mostParts}% 100%` }}>
                {formatNumber(parts)}
              </span>
            </td>
            <td data-numeric>{formatDuration((Date.parse(to) - Date.parse(from)) / 1000)}</td>
            <td data-numeric>{wear_um === null ? '–' : formatNumber(wear_um, 1)}</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}
