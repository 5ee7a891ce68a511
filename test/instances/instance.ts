import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Overview } from '@grindtwin/contracts';
import { freePort, runCli, startService, tempFolder, type Service } from '../rig';
import { apiOf } from '../service/client';

/** An instance's settings file and data folder, on which its service and its commands run. */
export async function instanceOf(
  name: string,
  servers: { mqttUrl: string; influxUrl?: string },
  claim: { machines: string[]; except?: string[] },
  more: object = {},
) {
  const [folder, port] = [tempFolder(), await freePort()];
  const [file, data, url] = [
    join(folder, 'plant.yaml'),
    join(folder, 'data'),
    `http://127.0.0.1:${port}`,
  ];
  const place = ['--config', file, '--data', data, '--mqtt-url', servers.mqttUrl];
  const api = apiOf({ url });
  let service: Service | undefined;
  const configure = (owned: typeof claim, settings = more) => {
    const instance = { name, url, ...owned };
    writeFileSync(
      file,
      JSON.stringify({ instance, influx: { url: servers.influxUrl }, ...settings }),
    );
  };
  configure(claim);
  return {
    ...{ url, api, data, configure },
    start: async () => {
      service = await startService([...place, '--port', String(port)]);
      await api.ready();
    },
    stop: () => service?.stop(),
    kill: () => service?.kill(),
    log: () => service?.child.stderr ?? '',
    run: (...args: string[]) => runCli([...args, ...place]),
    overview: (query = '') => api.get<Overview>(`/overview${query}`),
    /** The whole plant in its order, such as `G1 ok on north`. */
    listed: async () =>
      (await api.get<Overview>('/overview')).items.map(
        ({ id, condition, owner }) => `${id} ${condition} on ${owner}`,
      ),
  };
}

export type TestInstance = Awaited<ReturnType<typeof instanceOf>>;

/** Twenty minutes of gauged parts of about one height, up to now. */
export function partsOf(heightUm: number) {
  return Array.from({ length: 40 }, (_, i) => ({
    ts: Date.now() - (39 - i) * 30_000,
    height_dev_um: heightUm + Math.sin(i) / 5,
  }));
}
