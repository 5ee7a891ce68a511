import {
  CHARACTERISTIC_LABELS,
  type Causes,
  type Characteristic,
  type CharacteristicView,
  type CsvCell,
} from '@grindtwin/contracts';
import { scaleLinear } from 'd3-scale';
import type { ReactElement } from 'react';
import { paddedExtent } from '../charts/value-domain';
import { CsvButton } from '../controls/csv-button';
import { formatReadingUm, formatSigned, withUnit } from '../format/number';
import { Panel, PanelNote } from '../layout/panel';
import styles from './cause-split.module.css';

const CAUSES: Record<keyof Causes, { label: string; color: string }> = {
  baseline: { label: 'Set-up', color: 'var(--other)' },
  coolant: { label: 'Coolant', color: 'var(--coolant)' },
  other_heat: { label: 'Other heat', color: 'var(--heat)' },
  wear: { label: 'Wheel wear', color: 'var(--wear)' },
  offsets: { label: 'Offsets', color: 'var(--text-soft)' },
  unexplained: { label: 'Unexplained', color: 'var(--border-strong)' },
};
const ORDER = Object.keys(CAUSES) as (keyof Causes)[];

function footnote({ confounded, coolant_gain_um_per_c: gain }: CharacteristicView): string {
  const sentences = confounded.map(
    ([one, other]) =>
      `${CAUSES[one].label} and ${CAUSES[other].label.toLowerCase()} cannot be told apart yet.`,
  );
  if (gain !== null) {
    sentences.push(
      `The twin allows roughly ${withUnit(formatSigned(gain, 2), 'µm')} for 1 °C of coolant.`,
    );
  }
  return sentences.join(' ');
}

interface CauseSplitProps {
  characteristic: Characteristic;
  view: CharacteristicView;
}

/** The prediction split by cause, as bars on either side of zero. */
export function CauseSplit({ characteristic, view }: CauseSplitProps): ReactElement {
  const title = `${CHARACTERISTIC_LABELS[characteristic]} by cause`;
  if (view.verdict === 'learning') {
    return (
      <Panel title={title}>
        <PanelNote>The causes show once the twin has learned from enough gauged parts.</PanelNote>
      </Panel>
    );
  }
  const { value } = view.predicted;
  const text = formatReadingUm(characteristic, value);
  const rows = (): CsvCell[][] => [
    ['cause', characteristic],
    ...ORDER.map((cause) => [cause, view.causes[cause]]),
    ['predicted', value],
  ];
  return (
    <Panel title={title} remark={<CsvButton label={title} rows={rows} />} footnote={footnote(view)}>
      <CauseBars
        causes={view.causes}
        total={{ label: 'Predicted', color: 'var(--predicted)', value, text }}
      />
    </Panel>
  );
}

interface CauseBarsProps {
  causes: Partial<Causes>;
  /** What they add up to. */
  total: { label: string; color: string; value: number; text: string };
}

export function CauseBars({ causes, total }: CauseBarsProps): ReactElement {
  const percent = scaleLinear(
    paddedExtent([0, total.value, ...Object.values(causes)], 1, 0),
    [0, 100],
  );
  const row = (label: string, color: string, value: number, text: string): ReactElement => (
    <div key={label}>
      <dt>{label}</dt>
      <dd>
        <span className={styles.track} aria-hidden>
          <i className={styles.zero} style={{ left: `${percent(0)}%` }} />
          <i
            className={styles.bar}
            style={{
              left: `${percent(Math.min(0, value))}%`,
              right: `${100 - percent(Math.max(0, value))}%`,
              background: color,
            }}
          />
        </span>
        <span className={styles.amount}>{text}</span>
      </dd>
    </div>
  );

  return (
    <dl className={styles.split}>
      {ORDER.map((cause) => {
        const [{ label, color }, value] = [CAUSES[cause], causes[cause]];
        if (value === undefined) return null;
        return row(label, color, value, withUnit(formatSigned(value, 1), 'µm'));
      })}
      {row(total.label, total.color, total.value, total.text)}
    </dl>
  );
}
