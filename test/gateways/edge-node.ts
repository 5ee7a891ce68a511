import type { IClientOptions } from 'mqtt';
import {
  decodePayload,
  encodePayload,
  type UMetric,
} from 'sparkplug-payload/lib/sparkplugbpayload.js';
import { gatewayTo } from '../service/client';

/** A Sparkplug node of the group Plant, whose messages Eclipse Tahu's library encodes. */
export async function edgeNode(url: string, name: string, options: IClientOptions = {}) {
  const topicOf = (type: string, device?: string) =>
    `spBv1.0/Plant/${type}/${name}${device ? `/${device}` : ''}`;
  const bdSeq = (value: number): UMetric => ({ name: 'bdSeq', type: 'UInt64', value });
  const death = (session: number) => Buffer.from(encodePayload({ metrics: [bdSeq(session)] }));
  const will = { topic: topicOf('NDEATH'), payload: death(7), qos: 1 as const, retain: false };
  const { client } = await gatewayTo(url, { ...options, will });

  const node = {
    client,
    seq: 0,
    rebirths: 0,
    states: [] as { online: boolean; timestamp: number }[],
    send: (type: string, device: string | undefined, metrics: UMetric[], timestamp = Date.now()) =>
      client.publishAsync(
        topicOf(type, device),
        Buffer.from(encodePayload({ timestamp, seq: node.seq++ % 256, metrics })),
      ),
    birth: (metrics: UMetric[] = [], timestamp?: number) => {
      node.seq = 0;
      return node.send('NBIRTH', undefined, [bdSeq(7), ...metrics], timestamp);
    },
    sendDeath: (session: number) => client.publishAsync(will.topic, death(session)),
  };
  client.on('message', (topic, payload) => {
    if (topic !== topicOf('NCMD')) node.states.push(JSON.parse(String(payload)) as never);
    else {
      const [metric] = decodePayload(payload).metrics ?? [];
      if (metric?.name === 'Node Control/Rebirth' && metric.value === true) node.rebirths++;
    }
  });
  await client.subscribeAsync([topicOf('NCMD'), 'spBv1.0/STATE/grindtwin']);
  return node;
}
