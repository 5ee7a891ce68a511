import { Check } from 'lucide-react';
import { useEffect, useState, type ReactElement } from 'react';
import styles from './toast.module.css';

const SHOWN_MS = 6000;

/** Says for a few seconds that something worked. Give it a new object for each occasion. */
export function Toast({ news }: { news: { text: string } | null }): ReactElement {
  const [lapsed, setLapsed] = useState<typeof news>(null);
  useEffect(() => {
    const timer = setTimeout(() => setLapsed(news), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [news]);
  // A screen reader announces what is put into a region that was already there.
  return (
    <div aria-live="polite" className={styles.region}>
      {news && news !== lapsed && (
        <p>
          <Check size={18} aria-hidden />
          <span>{news.text}</span>
        </p>
      )}
    </div>
  );
}
