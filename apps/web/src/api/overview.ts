import type { Overview } from '@grindtwin/contracts';
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { get } from './http';
import { useConnected } from './live';

export const OVERVIEW_PAGE = 60;
const POLL_MS = 2000;

export interface OverviewChoice {
  search: string;
  instance: string | null;
  offset: number;
}

/** One page of the whole plant. The last one stays up while another is fetched. */
export function useOverview({
  search,
  instance,
  offset,
}: OverviewChoice): UseQueryResult<Overview> {
  const query = {
    limit: OVERVIEW_PAGE,
    cursor: `${offset}.0`,
    ...(search && { search }),
    ...(instance !== null && { instance }),
  };
  return useQuery({
    queryKey: ['overview', query],
    queryFn: ({ signal }) => get<Overview>('/overview', query, signal),
    refetchInterval: useConnected() && POLL_MS,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}
