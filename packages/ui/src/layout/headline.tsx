import type { ReactElement } from 'react';
import { ToneIcon, type Tone } from '../theme/tone';
import styles from './headline.module.css';

/** A page's answer in words: the main sentence, and what follows from it. */
export interface Statement {
  tone: Tone;
  lead: string;
  rest: string;
}

/** The first line of a page, large enough to read from across the room. */
export function Headline({ tone, lead, rest }: Statement): ReactElement {
  return (
    <div className={styles.headline} data-tone={tone} data-testid="headline" role="status">
      <ToneIcon tone={tone} size={28} />
      <p>
        <strong>{lead}</strong> {rest}
      </p>
    </div>
  );
}
