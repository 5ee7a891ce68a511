import { AlarmStore } from '../alarms/alarm-store';
import { Alarms } from '../alarms/alarms';
import { alarmRoutes } from '../alarms/routes';
import { Watch } from '../alarms/watch';
import { Webhook } from '../alarms/webhook';
import { WebhookQueue } from '../alarms/webhook-queue';
import { webhookRoutes } from '../alarms/webhook-routes';
import type { Route } from '../api/route';
import { Fault } from '../log';
import type { MqttLink } from '../sources/mqtt/link';
import { describeError } from '../user-error';
import type { Wiring } from './context';
import type { Instances } from './instances';
import type { Pipeline } from './pipeline';

export interface Alarming {
  alarms: Alarms;
  routes: Route[];
}

const CHECK_MS = 1000;

export function wireAlarms(
  { db, config, now, log, onStop }: Wiring,
  pipeline: Pipeline,
  mqtt: MqttLink,
  { disputes }: Instances,
): Alarming {
  const { actions, administration } = pipeline;
  const store = new AlarmStore(db);
  const watch = new Watch({ ...pipeline, mqtt, disputes, settingsFor: config.settingsFor, now });
  const webhook = new Webhook({ queue: new WebhookQueue(db), actions, now, log });
  const alarms = new Alarms({ ...pipeline, db, store, watch, webhook, now, log });

  const fault = new Fault(log, 'Alarms are being checked again.');
  const check = (): void => {
    try {
      alarms.check();
      fault.clear();
    } catch (error) {
      fault.raise(`Alarms cannot be checked: ${describeError(error)}`);
    }
  };
  const timer = setInterval(check, CHECK_MS);
  administration.on('machine', check);
  onStop(async () => {
    clearInterval(timer);
    await webhook.stop();
    alarms.save();
  });
  const routes = [
    ...alarmRoutes({ alarms, store, administration, now }),
    ...webhookRoutes(webhook),
  ];
  return { alarms, routes };
}
