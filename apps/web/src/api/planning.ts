import { LIMITS, type NextSetup, type Page, type SavedSurfaces } from '@grindtwin/contracts';
import { usePolled } from './poll';

/** The service announces each change, so this only bounds the harm of a lost announcement. */
const POLL_MS = 300_000;

export function useNextSetups(): NextSetup[] {
  const query = { limit: LIMITS.listItems };
  return usePolled<Page<NextSetup>>('/next-setups', POLL_MS, query).data?.items ?? [];
}

/** Undefined until they have been read. */
export function useSavedSurfaces(): SavedSurfaces[] | undefined {
  return usePolled<Page<SavedSurfaces>>('/surfaces', POLL_MS).data?.items;
}
