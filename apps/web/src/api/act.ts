import { useMutation, useQueryClient, type UseMutationResult } from '@tanstack/react-query';
import { send, type Order } from './http';
import { useConnected } from './live';

export type Actor = UseMutationResult<unknown, Error, Order> & {
  /** It is under way, or the service cannot be reached. */
  unable: boolean;
};

/** Does something that is not for a twin. It counts as pending until the page shows its effect. */
export function useActor(): Actor {
  const queries = useQueryClient();
  const connected = useConnected();
  const mutation = useMutation({ mutationFn: send<unknown>, onSuccess: () => queries.invalidateQueries() });
  return { ...mutation, unable: mutation.isPending || !connected };
}
