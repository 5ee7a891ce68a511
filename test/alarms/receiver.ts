import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { AlarmChange } from '@grindtwin/contracts';
import { onTestFinished } from 'vitest';

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  body: Partial<Omit<AlarmChange, 'change'>> & { text: string; change: string };
  /** What it was answered. Null leaves the request hanging. */
  status: number | null;
}

/** A webhook's far end, on loopback, that answers with whatever `status` is at the time. */
export async function startReceiver() {
  const receiver = { url: '', status: 200 as number | null, received: [] as Received[] };
  const server = createServer(async (request, response) => {
    const body = (await json(request)) as Received['body'];
    const { status } = receiver;
    receiver.received.push({ path: request.url ?? '', headers: request.headers, body, status });
    if (status !== null) response.writeHead(status, { location: '/elsewhere' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  receiver.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return receiver;
}
