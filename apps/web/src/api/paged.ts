import type { Page } from '@grindtwin/contracts';
import { useInfiniteQuery } from '@tanstack/react-query';
import { get } from './http';
import { useConnected } from './live';

export interface Paged<Item> {
  items: Item[] | undefined;
  error: Error | null;
  /** Unset when the list is whole. */
  loadOlder: (() => void) | undefined;
}

const PAGE_ITEMS = 50;

/** A list, newest first, that is kept current and grows only when somebody asks for more. */
export function usePaged<Item>(path: string, everyMs: number): Paged<Item> {
  const { data, error, hasNextPage, fetchNextPage } = useInfiniteQuery({
    queryKey: [path],
    initialPageParam: '',
    queryFn: ({ pageParam, signal }) =>
      get<Page<Item>>(path, { limit: PAGE_ITEMS, cursor: pageParam }, signal),
    getNextPageParam: ({ next }) => next,
    refetchInterval: useConnected() && everyMs,
    gcTime: 0,
  });
  return {
    items: data?.pages.flatMap(({ items }) => items),
    error,
    loadOlder: hasNextPage ? () => void fetchNextPage() : undefined,
  };
}
