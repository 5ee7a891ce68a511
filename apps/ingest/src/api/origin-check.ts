import type { IncomingHttpHeaders } from 'node:http';
import { isLoopback } from '../listen';
import { quote } from '../sources/bad-input';

/**
 * Keeps other web sites from using the service through a visitor's browser, whether by posting to
 * it or by pointing a name of their own at its address. Gives the reason to refuse, if any.
 */
export function refuseForeign(
  { host = '', origin }: IncomingHttpHeaders,
  listensOn: string,
): string | undefined {
  const asked = URL.parse(`http://${host}`);
  if (isLoopback(listensOn) && !isLoopback(asked?.hostname ?? '')) {
    return `The service answers on this computer only, and not as ${quote(host)}. Open it as localhost.`;
  }
  if (origin !== undefined && URL.parse(origin)?.host !== asked?.host) {
    return `Requests from pages at ${quote(origin)} are not accepted.`;
  }
  return undefined;
}
