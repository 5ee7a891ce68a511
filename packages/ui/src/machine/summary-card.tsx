import type { OverviewMachine } from '@grindtwin/contracts';
import type { ReactElement, ReactNode } from 'react';
import { Badge } from '../layout/badge';
import type { Tone } from '../theme/tone';
import { CardHeader, PredictedSize } from './machine-card';
import styles from './machine-card.module.css';

interface SummaryCardProps {
  machine: OverviewMachine;
  /** Its name, as a link to its owner's page where there is one. */
  title: ReactNode;
  tone: Tone;
  state: string;
  remark: string;
}

/** A machine of any instance, from the little that its owner tells the others. */
export function SummaryCard({
  machine,
  title,
  tone,
  state,
  remark,
}: SummaryCardProps): ReactElement {
  return (
    <article
      className={styles.card}
      data-tone={tone}
      data-out={machine.condition === 'out'}
      data-testid="summary-card"
    >
      <CardHeader link={title} tone={tone} state={state} />
      <p className={styles.about}>
        <span>
          {machine.name !== machine.id && `${machine.id} · `}on {machine.owner}
        </span>
        {machine.simulated && <Badge>simulated</Badge>}
      </p>
      <PredictedSize size={machine.worst} />
      <p className={styles.remark}>{remark}</p>
    </article>
  );
}
