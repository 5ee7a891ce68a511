import { hostname } from 'node:os';
import type { PlantInfo } from '@grindtwin/contracts';
import type { Access } from '../access/access';
import { sessionRoutes } from '../access/routes';
import { administrationRoutes } from '../administration/routes';
import { createApp } from '../api/app';
import { healthRoutes } from '../api/health';
import { LivePush } from '../api/live-push';
import { openApiRoute } from '../api/openapi';
import { originCheck } from '../api/origin-check';
import { chartRoutes } from '../api/routes/charts';
import { correctionRoutes } from '../api/routes/corrections';
import { faceRoute } from '../api/routes/face';
import { machineRoutes } from '../api/routes/machines';
import { messageRoutes } from '../api/routes/messages';
import { recordRoutes } from '../api/routes/records';
import { createWebServer } from '../api/server';
import { AccuracyReport } from '../data-health/accuracy';
import { dataHealthRoutes } from '../data-health/routes';
import { listen } from '../listen';
import type { MqttLink } from '../sources/mqtt/link';
import { isoTime } from '../sources/timestamp';
import type { Alarming } from './alarms';
import { wireAutoOffsets } from './auto-offset';
import type { Wiring } from './context';
import type { Instances } from './instances';
import type { Pipeline } from './pipeline';
import { wirePlanning } from './planning';
import { wireQuality } from './quality';
import { wireSisters } from './sisters';
import { wireUploads } from './uploads';
import { wireWheels } from './wheels';

/** Gives the dashboard's address. */
export async function wireHttp(
  wiring: Wiring,
  pipeline: Pipeline,
  mqtt: MqttLink,
  { alarms, routes: alarmRoutes }: Alarming,
  access: Access,
  instances: Instances,
): Promise<string> {
  const { machines, rejects, intake, records, plant, supervisor, history, twins, local, influx } =
    pipeline;
  const { config, version, timezone, demo, webRoot, now, log, onStop } = wiring;
  const { host } = config;
  const { administration, actions } = pipeline;

  const broker = new URL(mqtt.url);
  const plantInfo = (): PlantInfo => ({
    version,
    now: isoTime(now()),
    timezone: administration.timezone,
    timezone_entered: administration.isTimezoneEntered,
    started_timezone: timezone,
    shifts: administration.shifts,
    demo,
    instance: config.instance.name ?? null,
    mqtt: {
      embedded: mqtt.embedded,
      host: broker.hostname,
      port: Number(broker.port || (broker.protocol === 'mqtts:' ? 8883 : 1883)),
      prefix: config.mqtt.prefix,
      connected: mqtt.problem === undefined,
    },
  });
  const routes = [
    ...machineRoutes(pipeline, plantInfo),
    ...administrationRoutes(pipeline, plantInfo),
    ...alarmRoutes,
    ...dataHealthRoutes(pipeline, new AccuracyReport(wiring.db), wiring.databasePath),
    ...chartRoutes(machines, supervisor, history),
    ...recordRoutes(machines, records),
    faceRoute(machines, plant),
    ...correctionRoutes(pipeline),
    ...wireQuality(wiring, pipeline),
    ...wireWheels(wiring, pipeline),
    ...wirePlanning(wiring, pipeline, () => push.announce('planning')),
    ...wireSisters(wiring, pipeline),
    ...wireUploads(wiring, pipeline),
    ...wireAutoOffsets(wiring, pipeline, mqtt, instances),
    instances.route,
    ...sessionRoutes(access, now),
    ...messageRoutes(pipeline),
  ];
  routes.push(openApiRoute([...routes], version));
  const health = healthRoutes({
    intake,
    rejects,
    machines,
    mqtt,
    disputes: instances.disputes,
    vital: [twins, local],
    optional: influx ? [influx] : [],
  });

  const checkOrigin = originCheck([
    host,
    hostname(),
    `${hostname()}.local`,
    ...config.access.hosts,
  ]);
  const app = createApp({ routes, health, webRoot, checkOrigin, access, actions, log });
  const { server, scheme } = createWebServer(config.https, app);
  const push = new LivePush({
    server,
    checkOrigin,
    access,
    administration,
    supervisor,
    parts: records.parts,
  });
  plant.on('change', (machine, change) => {
    push.note(machine, change);
  });
  pipeline.lost.on('change', (id) => {
    const machine = machines.find(id);
    if (machine) push.note(machine, { parts: [], events: [] });
  });
  administration.on('machine', (machine) => push.noteProfile(machine));
  administration.on('plant', () => push.announce('plant'));
  alarms.on('change', () => push.announce('alarms'));
  onStop(() => {
    push.close();
    server.close();
    server.closeAllConnections();
  });
  return `${scheme}://${await listen(server, host, config.port, '--port')}/`;
}
