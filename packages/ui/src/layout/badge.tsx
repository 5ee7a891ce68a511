import type { ReactElement, ReactNode } from 'react';
import { ToneIcon, type Tone } from '../theme/tone';
import styles from './badge.module.css';

/** A state, with its icon. Without a tone it is a plain label, such as "simulated". */
export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }): ReactElement {
  return (
    <span className={tone ? styles.state : styles.label} data-tone={tone}>
      {tone && <ToneIcon tone={tone} size={15} />}
      {children}
    </span>
  );
}
