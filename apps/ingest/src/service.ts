import type { MqttLink } from './sources/mqtt/link';
import { startWired, type ServiceOptions } from './wiring/context';
import { wireHttp } from './wiring/http';
import { wireMqtt } from './wiring/mqtt';
import { wirePipeline, type Pipeline } from './wiring/pipeline';

export interface Service extends Pipeline {
  url: string;
  mqtt: MqttLink;
  stop: () => Promise<void>;
}

/** Starts the service. Its parts are made and given to each other here and in `wiring/` alone. */
export function startService(options: ServiceOptions): Promise<Service> {
  return startWired(options, async (wiring) => {
    const pipeline = wirePipeline(wiring);
    const mqtt = await wireMqtt(wiring, pipeline);
    const url = await wireHttp(wiring, pipeline, mqtt);
    return { ...pipeline, url, mqtt };
  });
}
