import { CHARACTERISTIC_LABELS, fineDecimals, type Accuracy } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatCount, formatNumber, withUnit } from '../format/number';
import styles from './accuracy-bars.module.css';

/** The twin's error beside that of three simpler ways to guess, for each characteristic. */
export function AccuracyBars({ accuracies }: { accuracies: readonly Accuracy[] }): ReactElement {
  return (
    <div className={styles.all}>
      {accuracies.map((accuracy) => (
        <Bars key={accuracy.characteristic} {...accuracy} />
      ))}
    </div>
  );
}

function Bars({ characteristic, scored, rms_um, coverage, baselines }: Accuracy): ReactElement {
  const errors = [
    ['The twin', rms_um],
    ['Best average', baselines.best_ewma_rms_um],
    ['Last reading', baselines.last_reading_rms_um],
    ['No model', baselines.no_model_rms_um],
  ] as const;
  const worstUm = Math.max(...errors.map(([, errorUm]) => errorUm));
  return (
    <div className={styles.bars} data-testid="accuracy">
      <h3>{CHARACTERISTIC_LABELS[characteristic]}</h3>
      <dl>
        {errors.map(([label, errorUm]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              <span
                className={styles.bar}
                style={{ width: `${(100 * errorUm) / (worstUm || 1)}%` }}
              />
              {withUnit(formatNumber(errorUm, fineDecimals(characteristic)), 'µm')}
            </dd>
          </div>
        ))}
      </dl>
      <p>
        {formatCount(scored, 'part')} scored, {withUnit(formatNumber(100 * coverage), '%')} inside
        the 95&nbsp;% interval
      </p>
    </div>
  );
}
