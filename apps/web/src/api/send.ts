import type { Machine, MessageKind, Receipt } from '@grindtwin/contracts';
import { useMutation, useQueryClient, type UseMutationResult } from '@tanstack/react-query';
import { freshnessOf } from '../status/freshness';
import { postMessage } from './http';
import { twinKey } from './live';

export type Sender = UseMutationResult<Receipt, Error, { id: string } & Record<string, unknown>>;

/** A name for one message. `crypto.randomUUID` is missing where a page is served by plain HTTP. */
export function newMessageId(): string {
  return `screen:${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
}

/** Sends what a person did. It counts as pending until the page shows the twin's answer. */
export function useSender(machine: Machine, kind: MessageKind): Sender {
  const queries = useQueryClient();
  // Stamped with its time of arrival, it would drag a twin that is reading an old log to today.
  const stamp = freshnessOf(machine, true) === 'old' ? { ts: machine.ts } : {};
  return useMutation({
    mutationFn: (payload) => postMessage(machine.id, kind, { ...stamp, ...payload }),
    onSuccess: () => queries.invalidateQueries({ queryKey: twinKey(machine.id) }),
  });
}
