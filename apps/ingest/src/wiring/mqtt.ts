import type { Access } from '../access/access';
import { MqttOutputs } from '../api/mqtt-outputs';
import { BrokerClient } from '../sources/mqtt/broker-client';
import { startEmbeddedBroker } from '../sources/mqtt/embedded-broker';
import type { MqttLink } from '../sources/mqtt/link';
import { instanceId } from '../store/meta';
import type { Wiring } from './context';
import type { Pipeline } from './pipeline';

export async function wireMqtt(
  { db, config, log, onStop }: Wiring,
  { intake, plant, administration, supervisor }: Pipeline,
  access: Access,
): Promise<MqttLink> {
  const { url, port, prefix } = config.mqtt;
  const mqtt =
    url === undefined
      ? await startEmbeddedBroker({ host: config.host, port, prefix, intake, access })
      : new BrokerClient({ url, prefix, clientId: `grindtwin-${instanceId(db)}`, intake, log });
  const outputs = new MqttOutputs(mqtt, prefix, supervisor);
  plant.on('change', (machine, change) => {
    if (!administration.isArchived(machine)) outputs.note(machine, change);
  });
  administration.on('machine', (machine) => outputs.note(machine, { suggestions: [] }));
  for (const machine of administration.inService()) outputs.note(machine, { suggestions: [] });
  onStop(() => {
    outputs.close();
    intake.flush();
    return mqtt.close();
  });
  return mqtt;
}
