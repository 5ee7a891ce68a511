import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { waitFor } from '../rig';

export const TOKEN = 'the-token';

/**
 * Answers as InfluxDB 2 or 3 Core is documented to. It has the bucket `grindtwin`, in which the
 * field `mode` is text already. On a conflict 2 stores the other lines, and 3 stores none.
 */
export async function mockInflux(generation: 2 | 3) {
  const mock = {
    url: '',
    /** The fields of each point, by its time. */
    points: new Map<string, Record<string, number>>(),
    writeTimes: [] as number[],
    /** How it answers writes instead, while set. */
    trouble: undefined as { status: number; retryAfter?: string } | Promise<void> | undefined,
  };

  const server = createServer((request, response) => {
    const reply = (status: number, body?: object, headers = {}) =>
      void response
        .writeHead(status, { 'content-type': 'application/json', ...headers })
        .end(body && JSON.stringify(body));
    const { pathname, searchParams } = new URL(request.url ?? '', mock.url);
    const isKnown = request.headers.authorization === `Token ${TOKEN}`;

    const write = async () => {
      const lines = (await text(request)).split('\n').filter(Boolean);
      mock.writeTimes.push(performance.now());
      const trouble = await mock.trouble;
      if (trouble) {
        const { status, retryAfter } = trouble;
        return reply(
          status,
          { code: 'unavailable', message: 'not now' },
          retryAfter ? { 'retry-after': retryAfter } : {},
        );
      }
      if (generation === 2 && !searchParams.get('org')) {
        return reply(400, { code: 'invalid', message: 'Please provide either orgID or org' });
      }
      if (generation === 2 && searchParams.get('bucket') !== 'grindtwin') {
        return reply(404, {
          code: 'not found',
          message: `bucket "${searchParams.get('bucket')}" not found`,
        });
      }
      const good = lines.filter((line) => !/[ ,]mode=/.test(line));
      const dropped = lines.length - good.length;
      for (const line of generation === 3 && dropped > 0 ? [] : good) {
        const [, fields = '', time = ''] = line.split(' ');
        const point = mock.points.get(time) ?? {};
        for (const [name = '', value] of fields.split(',').map((field) => field.split('=')))
          point[name] = Number(value);
        mock.points.set(time, point);
      }
      if (dropped === 0) return reply(204);
      if (generation === 2) {
        const message = `failure writing points to database: partial write: field type conflict: input field "mode" on measurement "telemetry" is type float, already exists as type string dropped=${dropped}`;
        return reply(422, { code: 'unprocessable entity', message });
      }
      const error_message =
        "invalid column type for column 'mode', expected iox::column_type::field::string, got iox::column_type::field::float";
      return reply(400, {
        error: 'parsing failed for write_lp endpoint',
        data: { line_number: 1, error_message },
      });
    };

    if (pathname === '/ping' && generation === 2)
      reply(204, undefined, { 'x-influxdb-version': 'v2.7.11' });
    else if (!isKnown) reply(401, { code: 'unauthorized', message: 'unauthorized access' });
    else if (pathname === '/ping')
      reply(200, { version: '3.3.0' }, { 'x-influxdb-version': '3.3.0' });
    else if (pathname === '/query') reply(200, { results: [{ statement_id: 0 }] });
    else if (pathname === '/api/v2/write' && searchParams.get('precision') === 'ns') void write();
    else reply(404);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  await waitFor(() => server.listening);
  mock.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return mock;
}
