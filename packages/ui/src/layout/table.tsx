import type { ReactElement, ReactNode } from 'react';
import styles from './table.module.css';

/** A table that scrolls sideways where it is too wide. Give cells of figures `data-numeric`. */
export function Table({ label, children }: { label: string; children: ReactNode }): ReactElement {
  return (
    <div className={styles.scroller} role="group" aria-label={label} tabIndex={0}>
      <table>{children}</table>
    </div>
  );
}
