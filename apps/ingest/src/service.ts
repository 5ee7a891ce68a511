import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PlantInfo } from '@grindtwin/contracts';
import { createApp } from './api/app';
import { healthRoutes } from './api/health';
import { LivePush } from './api/live-push';
import { MqttOutputs } from './api/mqtt-outputs';
import { openApiRoute } from './api/openapi';
import { chartRoutes } from './api/routes/charts';
import { machineRoutes } from './api/routes/machines';
import { messageRoutes } from './api/routes/messages';
import { recordRoutes } from './api/routes/records';
import type { Config } from './config/config';
import { History, type FedStore } from './history/history';
import { InfluxConnection } from './history/influx/connection';
import { InfluxSeries } from './history/influx/influx-series';
import { PointFeed } from './history/points';
import type { SeriesStore } from './history/series-store';
import { SqliteSeries } from './history/sqlite-series';
import { Follower } from './journal/follower';
import { Intake } from './journal/intake';
import { Journal } from './journal/journal';
import { MachineRegistry } from './journal/machines';
import { Rejects } from './journal/rejects';
import { listen } from './listen';
import type { Log } from './log';
import { Checkpoints } from './plant/checkpoints';
import { Plant } from './plant/plant';
import { Records } from './plant/records';
import { Supervisor } from './plant/supervisor';
import { BrokerClient } from './sources/mqtt/broker-client';
import { startEmbeddedBroker } from './sources/mqtt/embedded-broker';
import type { MqttLink } from './sources/mqtt/link';
import { isoTime } from './sources/timestamp';
import { openDatabase, type Database } from './store/database';
import { Cursor, instanceId } from './store/meta';
import { describeError } from './user-error';

export interface ServiceOptions {
  config: Config;
  databasePath: string;
  timezone: string;
  version: string;
  webRoot: string;
  demo: boolean;
  now: () => number;
  log: Log;
}

/** The stages from the journal to history, with no sockets yet. */
export interface Pipeline {
  machines: MachineRegistry;
  rejects: Rejects;
  intake: Intake;
  records: Records;
  plant: Plant;
  supervisor: Supervisor;
  history: History;
  twins: Follower;
  local: Follower;
  influx: Follower | undefined;
}

export interface Service extends Pipeline {
  url: string;
  mqtt: MqttLink;
  stop: () => Promise<void>;
}

/** Registers what undoes a part. They are run last to first. */
type OnStop = (undo: () => unknown) => void;

/** How long a stop waits for history to catch up. What is left is done at the next start. */
const DRAIN_MS = 3000;

/** The one place where the parts of the service are made and given to each other. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const undos: (() => unknown)[] = [];
  const onStop: OnStop = (undo) => undos.unshift(undo);
  const stop = async (): Promise<void> => {
    for (const undo of undos.splice(0)) {
      try {
        await undo();
      } catch (error) {
        options.log.warn(`While stopping: ${describeError(error)}`);
      }
    }
  };

  try {
    const db = openDatabase(options.databasePath);
    onStop(() => db.close());
    const pipeline = wirePipeline(db, options, onStop);
    const mqtt = await wireMqtt(db, pipeline, options, onStop);
    const url = await wireHttp(pipeline, mqtt, options, onStop);
    return { ...pipeline, url, mqtt, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function wirePipeline(db: Database, options: ServiceOptions, onStop: OnStop): Pipeline {
  const { config, timezone, now, log } = options;
  const machines = new MachineRegistry(db);
  const journal = new Journal(db, machines);
  const rejects = new Rejects(db);
  const records = new Records(db);
  const checkpoints = new Checkpoints(db, config.settingsFor, log);
  const plant = new Plant({ db, journal, machines, records, checkpoints, rejects, now });

  const feed = new PointFeed(journal, records, machines);
  const fed = (name: string, store: SeriesStore, delayMs: number): FedStore => {
    const stage = feed.into(store);
    return {
      store,
      follower: new Follower({
        name,
        stage,
        head: () => plant.position,
        slice: 5000,
        delayMs,
        log,
      }),
    };
  };
  const local = fed('The local history', new SqliteSeries(db), 5000);
  const { url, bucket, org } = config.influx;
  const connection =
    url === undefined
      ? undefined
      : new InfluxConnection({ url, bucket, org, token: config.influxToken });
  const influx =
    connection &&
    fed(
      'InfluxDB',
      // A cursor for each address and bucket, so that a new one is sent the whole history.
      new InfluxSeries(
        connection,
        new Cursor(db, `influx ${connection.url} ${bucket}`),
        (refused) => {
          const aside = refused.map(({ line, reason }) => ({
            ts: now(),
            source: 'InfluxDB',
            reason,
            payload: line,
          }));
          db.transaction(() => {
            rejects.add(aside);
          })();
        },
      ),
      250,
    );
  const stores = influx ? [local.follower, influx.follower] : [local.follower];
  const wakeStores = (): void => {
    for (const store of stores) store.wake();
  };

  const twins = new Follower({
    name: 'The twin',
    stage: plant,
    head: () => journal.head,
    slice: 2000,
    delayMs: 25,
    log,
    onAdvance: wakeStores,
  });
  const clock = { timezone, maxSkewS: config.max_skew_s };
  const intake = new Intake({
    journal,
    machines,
    rejects,
    clock,
    now,
    log,
    onCommit: () => {
      twins.wake();
    },
  });
  twins.wake();
  wakeStores();

  onStop(async () => {
    intake.flush();
    const drained = twins.catchUp().then(() => Promise.all(stores.map((store) => store.catchUp())));
    await Promise.race([drained, sleep(DRAIN_MS, undefined, { ref: false })]);
    const stopped = [twins, ...stores].map((follower) => follower.stop());
    connection?.abort();
    await Promise.all(stopped);
    plant.saveAll();
  });

  const supervisor = new Supervisor(plant, config.settingsFor, now);
  const history = new History(local, influx, machines, records.parts);
  return {
    machines,
    rejects,
    intake,
    records,
    plant,
    supervisor,
    history,
    twins,
    local: local.follower,
    influx: influx?.follower,
  };
}

async function wireMqtt(
  db: Database,
  { intake, plant, machines, supervisor }: Pipeline,
  { config, log }: ServiceOptions,
  onStop: OnStop,
): Promise<MqttLink> {
  const { url, port, prefix } = config.mqtt;
  const mqtt =
    url === undefined
      ? await startEmbeddedBroker({ host: config.host, port, prefix, intake })
      : new BrokerClient({ url, prefix, clientId: `grindtwin-${instanceId(db)}`, intake, log });
  const outputs = new MqttOutputs(mqtt, prefix, supervisor);
  plant.on('change', (machine, change) => {
    outputs.note(machine, change);
  });
  for (const machine of machines.all()) outputs.note(machine, { suggestions: [] });
  onStop(() => {
    outputs.close();
    intake.flush();
    return mqtt.close();
  });
  return mqtt;
}

async function wireHttp(
  pipeline: Pipeline,
  mqtt: MqttLink,
  options: ServiceOptions,
  onStop: OnStop,
): Promise<string> {
  const { machines, rejects, intake, records, plant, supervisor, history, twins, local, influx } =
    pipeline;
  const { config, version, timezone, demo, webRoot, now, log } = options;
  const { host } = config;

  const broker = new URL(mqtt.url);
  const plantInfo = (): PlantInfo => ({
    version,
    now: isoTime(now()),
    timezone,
    demo,
    mqtt: {
      embedded: mqtt.embedded,
      host: broker.hostname,
      port: Number(broker.port || (broker.protocol === 'mqtts:' ? 8883 : 1883)),
      prefix: config.mqtt.prefix,
      connected: mqtt.problem === undefined,
    },
  });
  const routes = [
    ...machineRoutes(machines, supervisor, plantInfo),
    ...chartRoutes(machines, supervisor, history),
    ...recordRoutes(machines, records),
    ...messageRoutes(intake, twins, rejects),
  ];
  routes.push(openApiRoute([...routes], version));
  const health = healthRoutes({
    intake,
    rejects,
    machines,
    mqtt,
    vital: [twins, local],
    optional: influx ? [influx] : [],
  });

  const server = createServer(createApp({ routes, health, webRoot, host, log }));
  const push = new LivePush({ server, host, machines, supervisor, parts: records.parts });
  plant.on('change', (machine, change) => {
    push.note(machine, change);
  });
  onStop(() => {
    push.close();
    server.close();
    server.closeAllConnections();
  });
  return `http://${await listen(server, host, config.port, '--port')}/`;
}
