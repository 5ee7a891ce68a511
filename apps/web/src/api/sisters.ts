import type { Page, WaitingForSister } from '@grindtwin/contracts';
import { HEALTH_POLL_MS } from './data-health';
import { usePolled } from './poll';

/** Gives, for a machine's id, why it has not started from the sister in its settings. */
export function useSisterProblems(): (id: string) => string | undefined {
  const { data } = usePolled<Page<WaitingForSister>>('/waiting-for-sister', HEALTH_POLL_MS);
  return (id) => {
    const waiting = data?.items.find(({ machine }) => machine === id);
    return waiting && `Not started from its sister. ${waiting.reason}`;
  };
}
