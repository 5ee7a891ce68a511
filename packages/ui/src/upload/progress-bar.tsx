import type { ReactElement } from 'react';
import { withUnit } from '../format/number';
import styles from './upload.module.css';

interface ProgressBarProps {
  label: string;
  /** Null while it is not known how much there is to do. */
  share: number | null;
}

export function ProgressBar({ label, share }: ProgressBarProps): ReactElement {
  return (
    <div className={styles.progress}>
      <p>
        <span>{label}…</span>
        {share !== null && withUnit(String(Math.floor(100 * share)), '%')}
      </p>
      <progress aria-label={label} value={share ?? undefined} />
    </div>
  );
}
