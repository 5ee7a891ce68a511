import type { Page, WaitingForSister } from '@grindtwin/contracts';
import { HEALTH_POLL_MS } from './data-health';
import { usePolled } from './poll';

/** Gives, for a machine's id, why the sister in its settings cannot be used. It may have started from another. */
export function useSisterProblems(): (id: string) => string | undefined {
  const { data } = usePolled<Page<WaitingForSister>>('/waiting-for-sister', HEALTH_POLL_MS);
  return (id) => {
    const waiting = data?.items.find(({ machine }) => machine === id);
    return waiting && `The sister in its settings cannot be used. ${waiting.reason}`;
  };
}
