import type { ReactElement, ReactNode } from 'react';
import { ToneIcon, type Tone } from '../theme/tone';
import styles from './rows.module.css';

interface RowsProps {
  label: string;
  /** A list that may be long scrolls within its panel. */
  scrolls?: boolean;
  children: ReactNode;
}

/** A list of things, each with a few words and perhaps buttons. Unlike a table, it wraps. */
export function Rows({ label, scrolls = false, children }: RowsProps): ReactElement {
  return (
    <ul
      className={styles.rows}
      aria-label={label}
      data-scrolls={scrolls}
      tabIndex={scrolls ? 0 : undefined}
    >
      {children}
    </ul>
  );
}

interface RowProps {
  title: ReactNode;
  tone?: Tone;
  /** It calls for attention, and is set on its tone's colour. */
  marked?: boolean;
  detail?: ReactNode;
  /** Buttons, a badge or a time, at the far end. */
  children?: ReactNode;
}

export function Row({ title, tone, marked = false, detail, children }: RowProps): ReactElement {
  return (
    <li data-tone={tone} data-marked={marked}>
      <div className={styles.words}>
        {tone && <ToneIcon tone={tone} size={18} />}
        <div>
          <div className={styles.title}>{title}</div>
          {detail && <div className={styles.detail}>{detail}</div>}
        </div>
      </div>
      {children && <Actions>{children}</Actions>}
    </li>
  );
}

/** Buttons side by side. */
export function Actions({ children }: { children: ReactNode }): ReactElement {
  return <div className={styles.actions}>{children}</div>;
}
