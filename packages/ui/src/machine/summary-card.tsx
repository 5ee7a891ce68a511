import type { OverviewMachine, Trend } from '@grindtwin/contracts';
import type { ReactElement, ReactNode, Ref } from 'react';
import { Sparkline } from '../charts/sparkline';
import { Badge } from '../layout/badge';
import type { Tone } from '../theme/tone';
import { CardHeader, PredictedSize } from './machine-card';
import styles from './machine-card.module.css';
import { ToleranceUsed } from './tolerance-used';

interface SummaryCardProps {
  machine: OverviewMachine;
  /** Its name, as a link to its owner's page where there is one. */
  title: ReactNode;
  tone: Tone;
  state: string;
  remark: string;
  /** Only its owner has its history. */
  trend: Trend | undefined;
  ref?: Ref<HTMLElement>;
}

/** A machine of any instance, from the little that its owner tells the others. */
export function SummaryCard({
  machine,
  title,
  tone,
  state,
  remark,
  trend,
  ref,
}: SummaryCardProps): ReactElement {
  const { worst } = machine;
  return (
    <article
      ref={ref}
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
      <PredictedSize size={worst} />
      {worst && <ToleranceUsed {...worst} />}
      {worst && trend && (
        <Sparkline trend={trend} lower={worst.tolerance.lower} upper={worst.tolerance.upper} />
      )}
      <p className={styles.remark}>{remark}</p>
    </article>
  );
}
