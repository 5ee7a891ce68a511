import type { Verdict } from '@grindtwin/contracts';
import { CircleCheck, CircleDashed, History, OctagonAlert, TriangleAlert } from 'lucide-react';
import type { ReactElement } from 'react';

/** How much attention something needs. `data-tone` on an element sets its `--tone` colours. */
export type Tone = 'alarm' | 'warning' | 'stale' | 'learning' | 'normal';

export const VERDICT_TONES: Record<Verdict, Tone> = {
  out: 'alarm',
  warning: 'warning',
  learning: 'learning',
  ok: 'normal',
};

export const VERDICT_LABELS: Record<Verdict, string> = {
  out: 'Out of tolerance',
  warning: 'At risk',
  learning: 'Learning',
  ok: 'In tolerance',
};

/** In place of a verdict that comes of the twin's doubt alone. */
export const UNSURE_LABEL = 'Not sure';

const ICONS = {
  alarm: OctagonAlert,
  warning: TriangleAlert,
  stale: History,
  learning: CircleDashed,
  normal: CircleCheck,
};

/** Each tone has a shape of its own, so that colour never carries a meaning alone. */
export function ToneIcon({ tone, size = 16 }: { tone: Tone; size?: number }): ReactElement {
  const Icon = ICONS[tone];
  return <Icon size={size} data-tone={tone} color="var(--tone)" aria-hidden />;
}
