import { HttpError, InfluxDB, type Transport } from '@influxdata/influxdb-client';
import { RetryLater } from '../../journal/follower';
import { describeError } from '../../user-error';
import { identifier } from './line-protocol';

export interface InfluxTarget {
  url: string;
  bucket: string;
  org?: string;
  /** On 1.x, `user:password`. */
  token?: string;
}

interface QueryReply {
  results?: { error?: string; series?: { values?: unknown[][] }[] }[];
}

/** The server will never take some line of the batch, however often it is sent. */
export class LinesRefused extends Error {}

const TIMEOUT_MS = 15_000;
const LONGEST_WAIT_MS = 300_000;
const REFUSING_STATUSES = new Set([400, 413, 422]);

/**
 * Speaks to InfluxDB 1, 2 or 3 through the official client's transport. The client's write buffer
 * is not used: it retries from memory until it gives up, and here the journal is the queue.
 */
export class InfluxConnection {
  /** The address with no password in it. */
  readonly url: string;
  readonly #transport: Transport;
  readonly #token: string | undefined;
  readonly #requests = new Set<AbortController>();
  #generation: number | undefined;

  constructor(private readonly target: InfluxTarget) {
    const { origin, pathname, username, password } = new URL(target.url);
    this.url = origin + pathname.replace(/\/$/, '');
    this.#token =
      target.token ?? (username ? decodeURIComponent(`${username}:${password}`) : undefined);
    this.#transport = new InfluxDB({ url: this.url, timeout: TIMEOUT_MS }).transport;
  }

  async write(lines: readonly string[]): Promise<void> {
    const { bucket, org = '' } = this.target;
    try {
      const generation = await this.#detect();
      const path =
        generation === 1
          ? `/write?${new URLSearchParams({ db: bucket, precision: 'ns' }).toString()}`
          : `/api/v2/write?${new URLSearchParams({ org, bucket, precision: 'ns' }).toString()}`;
      const send = (): Promise<unknown> => this.#request('POST', path, lines.join('\n'));
      await send().catch(async (error: unknown) => {
        if (generation !== 1 || !(error instanceof HttpError) || error.statusCode !== 404)
          throw error;
        await this.query(`CREATE DATABASE ${identifier(bucket)}`);
        await send();
      });
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** The rows of an InfluxQL statement, with times in epoch milliseconds. */
  async query(statement: string, params: Record<string, string> = {}): Promise<unknown[][]> {
    await this.#detect();
    const search = new URLSearchParams({
      db: this.target.bucket,
      epoch: 'ms',
      q: statement,
      params: JSON.stringify(params),
    });
    const method = statement.startsWith('SELECT') ? 'GET' : 'POST';
    const reply = (await this.#request(method, `/query?${search.toString()}`)) as
      QueryReply | undefined;
    const result = reply?.results?.[0];
    // A failed query is answered with status 200.
    if (!result || result.error) throw new Error(result?.error ?? 'the reply holds no result');
    return result.series?.[0]?.values ?? [];
  }

  /** Gives up the requests that are under way. */
  abort(): void {
    for (const request of this.#requests) request.abort();
  }

  async #detect(): Promise<number> {
    if (this.#generation !== undefined) return this.#generation;
    let version = '';
    await this.#request('GET', '/ping', '', (headers) => {
      version = String(headers['x-influxdb-version']);
    });
    // Hosted services give no number, and take the requests of 2.x.
    return (this.#generation = Number(/^v?(\d+)\./.exec(version)?.[1] ?? 2));
  }

  async #request(
    method: string,
    path: string,
    body = '',
    onHeaders?: (headers: Record<string, unknown>) => void,
  ): Promise<unknown> {
    const headers: Record<string, string> = { 'content-type': 'text/plain; charset=utf-8' };
    if (this.#token !== undefined) {
      const isLogin = this.#generation === 1 && this.#token.includes(':');
      headers.authorization = isLogin
        ? `Basic ${Buffer.from(this.#token).toString('base64')}`
        : `Token ${this.#token}`;
    }
    const request = new AbortController();
    this.#requests.add(request);
    try {
      return await this.#transport.request(
        path,
        body,
        { method, headers, signal: request.signal },
        onHeaders,
      );
    } finally {
      this.#requests.delete(request);
    }
  }

  #explain(error: unknown): Error {
    const said = describeError(error).trim();
    if (!(error instanceof HttpError)) {
      // Another generation may answer at this address next time.
      this.#generation = undefined;
      return new Error(`cannot write to ${this.url}: ${said}`);
    }
    const cause = `${this.url} answered ${error.statusCode}: ${said}`;
    // A request that names no organisation or bucket is a 400 too, but no line is at fault.
    const isAboutLines =
      error.statusCode !== 400 ||
      /partial write|pars(e|ing)|conflict|line/i.test(said + (error.body ?? ''));
    if (REFUSING_STATUSES.has(error.statusCode) && isAboutLines && this.#generation)
      return new LinesRefused(said);
    if (error.statusCode === 401 || error.statusCode === 403) {
      return new Error(`${cause}. Check the token in GRINDTWIN_INFLUX_TOKEN.`);
    }
    if (error.statusCode === 400 || error.statusCode === 404) {
      return new Error(`${cause}. Check --influx-url, --influx-org and --influx-bucket.`);
    }
    return new RetryLater(cause, Math.min(error.retryAfter(), LONGEST_WAIT_MS));
  }
}
