import type { ReactElement, ReactNode } from 'react';
import styles from './tiles.module.css';

/** Links as small cards, each holding a `b`, a badge and a `small`. The `aria-current` one is marked. */
export function Tiles({ label, children }: { label: string; children: ReactNode }): ReactElement {
  return (
    <nav className={styles.tiles} aria-label={label}>
      {children}
    </nav>
  );
}
