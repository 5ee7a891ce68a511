import {
  CHARACTERISTIC_LABELS,
  CHARACTERISTICS,
  type CharacteristicView,
  type Machine,
} from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatCount, formatNumber, formatSigned } from '../format/number';
import { Table } from '../layout/table';

function standing({ gauged, gaugings_needed, extrapolating }: CharacteristicView): string {
  if (gauged === 0) return 'Never gauged';
  if (gaugings_needed > 0) return `Needs ${formatCount(gaugings_needed, 'more part')}`;
  return extrapolating ? 'Beyond what it has seen' : `From ${formatCount(gauged, 'part')}`;
}

function coolantEffect({ coolant_gain_um_per_c: gain }: CharacteristicView): string {
  return gain === null ? 'Not found yet' : formatSigned(gain, 2);
}

/** What a twin has found out about each characteristic. */
export function LearnedTable({ machine }: { machine: Machine }): ReactElement {
  return (
    <Table label="What the twin has learned">
      <thead>
        <tr>
          <th>Characteristic</th>
          <th data-numeric>Interval, µm</th>
          <th data-numeric>Allows for coolant, µm/°C</th>
        </tr>
      </thead>
      <tbody>
        {CHARACTERISTICS.map((name) => {
          const view = machine.characteristics[name];
          if (!view) return null;
          const halfUm = (view.predicted.high - view.predicted.low) / 2;
          return (
            <tr key={name}>
              <td>
                {CHARACTERISTIC_LABELS[name]}
                <br />
                <small>{standing(view)}</small>
              </td>
              <td data-numeric>{view.gauged > 0 ? `± ${formatNumber(halfUm, 1)}` : '–'}</td>
              <td data-numeric>{coolantEffect(view)}</td>
            </tr>
          );
        })}
      </tbody>
    </Table>
  );
}
