import type { ReactElement, ReactNode } from 'react';
import styles from './columns.module.css';

/** Two stacks of panels side by side, or on a narrow screen one under the other. */
export function Columns({ main, side }: { main: ReactNode; side: ReactNode }): ReactElement {
  return (
    <div className={styles.columns}>
      <div>{main}</div>
      <div>{side}</div>
    </div>
  );
}
