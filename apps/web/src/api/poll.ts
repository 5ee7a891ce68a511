import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { get, type Query } from './http';
import { useConnected } from './live';

/** A resource that nothing pushes, asked for again and again while the service is there. */
export function usePolled<Body>(
  path: string,
  everyMs: number,
  query: Query = {},
): UseQueryResult<Body> {
  return useQuery({
    queryKey: [path, query],
    queryFn: ({ signal }) => get<Body>(path, query, signal),
    refetchInterval: useConnected() && everyMs,
    // On coming back to a page, what it showed before would look like the present.
    gcTime: 0,
  });
}
