import { QueryClient } from '@tanstack/react-query';
import { ApiError } from './http';

/** Whether asking again could help: the service was away or failed, and did not refuse. */
function mayPass(error: Error): boolean {
  return error instanceof ApiError && (error.status === null || error.status >= 500);
}

export function createQueryClient(): QueryClient {
  // A browser without a network calls itself offline, and still reaches a service on its own PC.
  const networkMode = 'always';
  const retry = (failures: number, error: Error): boolean => failures < 1 && mayPass(error);
  return new QueryClient({
    defaultOptions: {
      queries: { networkMode, retry, gcTime: 30_000 },
      mutations: { networkMode, retry, gcTime: 0 },
    },
  });
}
