import {
  CHARACTERISTIC_LABELS,
  isOutside,
  type Characteristic,
  type PartRecord,
  type Tolerance,
} from '@grindtwin/contracts';
import { memo, type ReactElement } from 'react';
import { formatChance, formatReading } from '../format/number';
import { formatWhen, useTimeZone } from '../format/time';
import { Table } from '../layout/table';
import styles from './parts-table.module.css';

interface PartsTableProps extends Tolerance {
  parts: readonly PartRecord[];
  characteristic: Characteristic;
}

/** Parts with what was predicted for each and, if it was gauged, what was measured. */
export const PartsTable = memo(function PartsTable({
  parts,
  characteristic,
  lower,
  upper,
}: PartsTableProps): ReactElement {
  const zone = useTimeZone();
  const format = (value: number): string => formatReading(characteristic, value);
  return (
    <Table label={`${CHARACTERISTIC_LABELS[characteristic]} of each part`}>
      <thead>
        <tr>
          <th>Ground</th>
          <th className={styles.wide}>Part</th>
          <th data-numeric>Predicted</th>
          <th data-numeric className={styles.wide}>
            95 % band
          </th>
          <th data-numeric>Measured</th>
          <th data-numeric title="The predicted chance of being out of tolerance">
            Risk
          </th>
        </tr>
      </thead>
      <tbody>
        {parts.map((part, index) => {
          const predicted = part.predicted[characteristic];
          const measured = part.measured[characteristic];
          const wild = part.wild.includes(characteristic);
          const outside = measured !== undefined && isOutside(measured, { lower, upper });
          return (
            <tr key={index}>
              <td>{formatWhen(part.ts, zone, 'HH:mm:ss')}</td>
              <td className={styles.wide}>
                <span className={styles.name} title={part.part_id ?? undefined}>
                  {part.part_id ?? '–'}
                </span>
              </td>
              <td data-numeric className={styles.predicted}>
                {predicted && part.backfilled && (
                  <small title="Predicted on import, from earlier data only">backfilled </small>
                )}
                {predicted ? format(predicted.value) : '–'}
              </td>
              <td data-numeric className={styles.band}>
                {predicted ? `${format(predicted.low)} to ${format(predicted.high)}` : '–'}
              </td>
              <td data-numeric>
                {measured === undefined ? (
                  <span className={styles.absent}>
                    –<span className="visually-hidden">not gauged</span>
                  </span>
                ) : (
                  <b
                    className={styles.measured}
                    data-tone={wild ? 'warning' : outside ? 'alarm' : undefined}
                  >
                    {(wild || outside) && <small>{wild ? 'wild' : 'out'} </small>}
                    {format(measured)}
                  </b>
                )}
              </td>
              <td data-numeric>{predicted ? formatChance(predicted.p_out) : '–'}</td>
            </tr>
          );
        })}
      </tbody>
    </Table>
  );
});
