import { CHARACTERISTIC_LABELS, type Suggestion } from '@grindtwin/contracts';
import { ArrowRight, Ruler, Wrench } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { formatReadingUm } from '../format/number';
import { formatWhen, useTimeZone } from '../format/time';
import { Badge } from '../layout/badge';
import { Notice } from '../layout/notice';
import styles from './advice-card.module.css';

interface AdviceCardProps {
  suggestion: Suggestion;
  /** It was worked out from data that is no longer current. */
  old: boolean;
  /** Its place among the open pieces of advice, from 1. */
  place: number;
  /** Such as "Advice 1 of 2". */
  heading: string;
  /** What to know before answering it. */
  remarks: ReactNode;
  /** The buttons that answer it. */
  children?: ReactNode;
}

/** What to do, why, and what should follow. */
export function AdviceCard(props: AdviceCardProps): ReactElement {
  const { suggestion, old, place, heading, remarks, children } = props;
  const zone = useTimeZone();
  const { action, reason, effect, expected, trial, checks, ts } = suggestion;
  // A request to gauge is routine, and has no colour of trouble.
  const [Icon, tone] = suggestion.kind === 'gauge' ? [Ruler, 'learning'] : [Wrench, 'warning'];
  return (
    <article
      className={styles.card}
      data-tone={old ? 'stale' : tone}
      data-testid="advice"
      data-kind={suggestion.kind}
      data-place={place}
    >
      <div className={styles.half}>
        <p className={styles.kicker}>
          <Icon size={15} aria-hidden />
          <b>{heading}</b> since {formatWhen(ts, zone)}
          {trial && <Badge>trial, to find the direction</Badge>}
        </p>
        <h2>{action.replace(/\.$/, '')}</h2>
        {old && <Notice tone="stale">From old data. Check the machine before acting on it.</Notice>}
        <dl>
          <dt>Why</dt>
          <dd>{reason}</dd>
          {/* An offset's whole effect is in the figures below. */}
          {!(expected && suggestion.kind === 'offset') && (
            <>
              <dt>Then</dt>
              <dd>{effect}</dd>
            </>
          )}
        </dl>
      </div>
      <div className={styles.half}>
        {checks && (
          <ol className={styles.checks} aria-label="What to check, most likely first">
            {checks.map(({ cause, test }) => (
              <li key={cause}>
                <b>{cause}</b>
                {test}
              </li>
            ))}
          </ol>
        )}
        {expected && (
          <p className={styles.expected}>
            <span>{CHARACTERISTIC_LABELS[expected.characteristic]}</span>
            {formatReadingUm(expected.characteristic, expected.from_um)}
            <ArrowRight size={18} role="img" aria-label="becomes" />
            {formatReadingUm(expected.characteristic, expected.to_um)}
          </p>
        )}
        {remarks}
        {children && <div className={styles.actions}>{children}</div>}
      </div>
    </article>
  );
}
