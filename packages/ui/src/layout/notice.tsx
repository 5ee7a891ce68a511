import type { ReactElement, ReactNode } from 'react';
import { ToneIcon, type Tone } from '../theme/tone';
import styles from './notice.module.css';

/** A sentence set apart. An alarm is announced to screen readers at once. */
export function Notice({ tone, children }: { tone: Tone; children: ReactNode }): ReactElement {
  return (
    <div className={styles.notice} data-tone={tone} role={tone === 'alarm' ? 'alert' : 'status'}>
      <ToneIcon tone={tone} size={18} />
      <p>{children}</p>
    </div>
  );
}
