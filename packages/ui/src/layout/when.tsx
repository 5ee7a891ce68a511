import type { ReactElement } from 'react';
import { formatWhen, useTimeZone } from '../format/time';

/** An instant, in the plant's zone. */
export function When({ ts }: { ts: string }): ReactElement {
  return <time dateTime={ts}>{formatWhen(ts, useTimeZone())}</time>;
}
