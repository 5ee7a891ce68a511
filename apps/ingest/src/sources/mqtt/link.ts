import { MESSAGE_KINDS, type MessageKind } from '@grindtwin/contracts';
import type { Delivery, MappedDelivery } from '../delivery';
import { withoutOverlap } from './topic-filter';

/** The service's end of MQTT, whether the broker is embedded or the plant's own. */
export interface MqttLink {
  /** Where machines publish, with no password in it. */
  readonly url: string;
  readonly embedded: boolean;
  /** Why no messages can arrive just now. */
  readonly problem: string | undefined;
  publish: (
    topic: string,
    payload: string | Buffer,
    options: { qos: 0 | 1; retain: boolean },
  ) => void;
  close: () => Promise<void>;
}

export interface Packet {
  topic: string;
  /** Unset at QoS 0. */
  messageId?: number;
  /** The sender says that it has sent this before. */
  dup: boolean;
}

/** Topics on which sources report in formats of their own. They go before the plain topics. */
export interface MappedTopics {
  readonly filters: readonly string[];
  toDelivery: (packet: Packet, payload: Buffer, retained: boolean) => MappedDelivery | undefined;
}

/** A topic level cannot hold `/`, `+` or `#`, so in a machine's name they are percent-encoded. */
export function topicOf(prefix: string, machine: string, last: string): string {
  return `${prefix}/${machine.replace(/[/+#]/g, encodeURIComponent)}/${last}`;
}

export function inboundFilters(prefix: string, mapped: readonly string[] = []): string[] {
  return withoutOverlap([...MESSAGE_KINDS.map((kind) => `${prefix}/+/${kind}`), ...mapped]);
}

/** Whether only the service speaks on a topic: for a twin, or to a machine. */
export function isOwnOutput(prefix: string, topic: string): boolean {
  return (
    topic.startsWith(`${prefix}/`) &&
    /^[^/]*\/(twin|suggestion|command|receipt)$/.test(topic.slice(prefix.length + 1))
  );
}

/** Undefined for a topic that is not one of the three on which machines report. */
export function toDelivery(
  prefix: string,
  topic: string,
  payload: Buffer,
  retained: boolean,
): Delivery | undefined {
  if (!topic.startsWith(`${prefix}/`)) return undefined;
  const [level = '', kind, ...deeper] = topic.slice(prefix.length + 1).split('/');
  if (deeper.length > 0 || !MESSAGE_KINDS.includes(kind as MessageKind)) return undefined;
  const machine = level.replace(/%2[FB3]/g, decodeURIComponent);
  return { origin: 'mqtt', source: topic, machine, kind: kind as MessageKind, payload, retained };
}
