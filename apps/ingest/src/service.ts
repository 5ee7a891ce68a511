import type { MqttLink } from './sources/mqtt/link';
import { openDatabase } from './store/database';
import { describeError } from './user-error';
import type { ServiceOptions, Wiring } from './wiring/context';
import { wireHttp } from './wiring/http';
import { wireMqtt } from './wiring/mqtt';
import { wirePipeline, type Pipeline } from './wiring/pipeline';

export interface Service extends Pipeline {
  url: string;
  mqtt: MqttLink;
  stop: () => Promise<void>;
}

/** Starts the service. Its parts are made and given to each other here and in `wiring/` alone. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const undos: (() => unknown)[] = [];
  const onStop: Wiring['onStop'] = (undo) => undos.unshift(undo);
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
    const wiring = { ...options, db, onStop };
    const pipeline = wirePipeline(wiring);
    const mqtt = await wireMqtt(wiring, pipeline);
    const url = await wireHttp(wiring, pipeline, mqtt);
    return { ...pipeline, url, mqtt, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
