import type { MessageKind, Problem, Receipt } from '@grindtwin/contracts';

const TIMEOUT_MS = 30_000;

/** A failed request, with a message fit to show. `status` is null if nothing answered. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number | null,
  ) {
    super(message);
  }
}

export type Query = Record<string, string | number>;

async function request<Body>(path: string, init: RequestInit): Promise<Body> {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  const signal = init.signal ? AbortSignal.any([init.signal, timeout]) : timeout;
  const response = await fetch(`/api/v1${path}`, { ...init, signal }).catch(() => {
    throw new ApiError(
      'The service does not answer. Check that it is running, and the network.',
      null,
    );
  });
  if (response.ok) return (await response.json()) as Body;
  const problem = (await response.json().catch(() => ({}))) as Partial<Problem>;
  throw new ApiError(
    problem.detail ?? `The service answered with HTTP ${response.status}.`,
    response.status,
  );
}

export function get<Body>(path: string, query: Query, signal: AbortSignal): Promise<Body> {
  const search = new URLSearchParams(
    Object.entries(query).map(([name, value]) => [name, String(value)]),
  ).toString();
  return request(search === '' ? path : `${path}?${search}`, { signal });
}

export function machinePath(id: string, rest = ''): string {
  return `/machines/${encodeURIComponent(id)}${rest}`;
}

/** Sends a message as the machine would. Its `id` makes a second attempt count once. */
export async function postMessage(
  machine: string,
  kind: MessageKind,
  payload: { id: string },
): Promise<Receipt> {
  const receipt = await request<Receipt>(machinePath(machine, `/messages/${kind}`), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(payload),
  });
  if (receipt.rejected.length > 0) throw new ApiError(receipt.rejected.join('; '), 422);
  return receipt;
}
