import type { Alarms } from './alarms/alarms';
import type { Access } from './access/access';
import type { MqttLink } from './sources/mqtt/link';
import { wireAlarms } from './wiring/alarms';
import { wireAccess } from './wiring/access';
import { startWired, type ServiceOptions } from './wiring/context';
import { wireHttp } from './wiring/http';
import { wireInstances } from './wiring/instances';
import { wireMqtt } from './wiring/mqtt';
import { wirePipeline, type Pipeline } from './wiring/pipeline';
import { wireRetention } from './wiring/retention';

export interface Service extends Pipeline {
  url: string;
  mqtt: MqttLink;
  access: Access;
  alarms: Alarms;
  stop: () => Promise<void>;
}

/** Starts the service. Its parts are made and given to each other here and in `wiring/` alone. */
export function startService(options: ServiceOptions): Promise<Service> {
  return startWired(options, async (wiring) => {
    const access = wireAccess(wiring);
    const pipeline = wirePipeline(wiring);
    const mqtt = await wireMqtt(wiring, pipeline, access);
    const instances = wireInstances(wiring, pipeline);
    const alarming = wireAlarms(wiring, pipeline, mqtt, instances);
    const url = await wireHttp(wiring, pipeline, mqtt, alarming, access, instances);
    wireRetention(wiring, pipeline);
    return { ...pipeline, url, mqtt, access, alarms: alarming.alarms };
  });
}
