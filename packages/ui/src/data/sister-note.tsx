import type { LearnedCause, SisterView } from '@grindtwin/contracts';
import { Fragment, type ReactElement } from 'react';
import { formatCount } from '../format/number';
import { PanelNote } from '../layout/panel';

const CAUSES: Record<LearnedCause, string> = {
  coolant: 'coolant',
  other_heat: 'other heat',
  wear: 'wheel wear',
};

/** What a twin took from its sister, and what it left out. */
export function SisterNote({ sister }: { sister: SisterView }): ReactElement {
  const { machine, gauged, taken, left_out } = sister;
  const outcome =
    taken === null
      ? 'Its gains are taken once a part is gauged and the sensors have reported.'
      : `Taken: ${taken.map((cause) => CAUSES[cause]).join(', ') || 'nothing'}.`;
  return (
    <PanelNote>
      Started from {machine}, which had learned from {formatCount(gauged, 'part')}. {outcome}
      {left_out.map(({ cause, reason }) => (
        <Fragment key={cause}>
          <br />
          Left out: {CAUSES[cause]}. {reason}
        </Fragment>
      ))}
    </PanelNote>
  );
}
