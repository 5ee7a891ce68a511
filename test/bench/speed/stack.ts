import { startService, waitFor, type Server, type Service } from '../../rig';

const PATIENCE_MS = 600_000;

/** The service on a plant's broker and InfluxDB, subscribed. */
export async function serveOn(broker: Server, influx?: Server, dataDir?: string): Promise<Service> {
  const flags = ['--mqtt-url', broker.url, ...(influx ? ['--influx-url', influx.url] : [])];
  const service = await startService(flags, { dataDir });
  await waitFor(async () => (await fetch(`${service.url}/readyz`)).ok, { intervalMs: 10 });
  return service;
}

/** Waits until the service has stored so many messages since its start, and every stage has done them. */
export async function caughtUp({ url }: Service, messages: number): Promise<void> {
  const isCaughtUp = async (): Promise<boolean> => {
    const metrics = await (await fetch(`${url}/metrics`)).text();
    return (
      metrics.includes(`\ngrindtwin_messages_total ${messages}\n`) &&
      !/^grindtwin_backlog_messages.* [1-9]\d*$/m.test(metrics)
    );
  };
  await waitFor(isCaughtUp, { timeoutMs: PATIENCE_MS, intervalMs: 250 });
}
