import type { DataHealth } from '@grindtwin/contracts';
import type { UseQueryResult } from '@tanstack/react-query';
import { usePolled } from './poll';

export const HEALTH_POLL_MS = 3000;

export function useDataHealth(): UseQueryResult<DataHealth> {
  return usePolled('/data-health', HEALTH_POLL_MS);
}
