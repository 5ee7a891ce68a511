import type { ReactElement, ReactNode } from 'react';
import styles from './upload.module.css';

export function AnswerGrid({ children }: { children: ReactNode }): ReactElement {
  return <div className={styles.answers}>{children}</div>;
}

/** One field of the grid. The one that is being asked for stands out. */
export function Answer({ asked, children }: { asked: boolean; children: ReactNode }): ReactElement {
  return (
    <div className={styles.answer} data-asked={asked}>
      {children}
    </div>
  );
}

/** Short fields, several to a row. */
export function NumberGrid({ children }: { children: ReactNode }): ReactElement {
  return <div className={styles.numbers}>{children}</div>;
}
