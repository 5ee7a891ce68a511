import { CloudOff, type LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Button } from '../controls/button';
import styles from './placeholder.module.css';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}

/** Fills a page that has nothing to show, and says what to do about it. */
export function EmptyState({ icon: Icon, title, children }: EmptyStateProps): ReactElement {
  return (
    <section className={styles.empty}>
      <span className={styles.emblem}>
        <Icon size={28} aria-hidden />
      </span>
      <h1>{title}</h1>
      {children}
    </section>
  );
}

interface FailedStateProps {
  title: string;
  error: Error;
  onRetry: () => void;
}

export function FailedState({ title, error, onRetry }: FailedStateProps): ReactElement {
  return (
    <EmptyState icon={CloudOff} title={title}>
      <p role="alert">{error.message}</p>
      <Button onClick={onRetry}>Try again</Button>
    </EmptyState>
  );
}

/** Blocks of the given heights in px, holding the place of what is being loaded. */
export function Loading({ label, heights }: { label: string; heights: number[] }): ReactElement {
  return (
    <div className={styles.loading} role="status">
      <span className="visually-hidden">{label}</span>
      {heights.map((height, index) => (
        <div key={index} style={{ height }} />
      ))}
    </div>
  );
}
