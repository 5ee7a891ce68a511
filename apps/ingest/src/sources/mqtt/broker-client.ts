import mqtt, { type IPublishPacket, type MqttClient } from 'mqtt';
import type { Intake } from '../../journal/intake';
import { Fault, type Log } from '../../log';
import { describeError, errorCode } from '../../user-error';
import { inboundFilters, toDelivery, topicOf, type MqttLink } from './link';

export interface BrokerClientOptions {
  url: string;
  prefix: string;
  /** Stored with the data: the broker keeps our messages under it while we are away. */
  clientId: string;
  intake: Pick<Intake, 'submit'>;
  log: Log;
}

const RETRY_MS = 1000;
const NEVER_EXPIRES = 0xffff_ffff;
/** CONNACK codes for "unacceptable protocol version", in MQTT 3.1.1 and in 5. */
const VERSION_REFUSED = new Set(['1', '132']);
const SESSION_TAKEN_OVER = 0x8e;
/** So many connections in a row that end within `BRIEF_MS` mean that two clients share an id. */
const BRIEF_CONNECTIONS = 5;
const BRIEF_MS = 5000;

/** Subscribes at the plant's broker, and acknowledges a message only once it is on disk. */
export class BrokerClient implements MqttLink {
  readonly url: string;
  readonly embedded = false;
  readonly #fault: Fault;
  #client: MqttClient;
  #protocolVersion: 4 | 5 = 5;
  #subscribed = false;
  #briefConnections = 0;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(private readonly options: BrokerClientOptions) {
    const { protocol, host, pathname } = new URL(options.url);
    this.url = `${protocol}//${host}${pathname === '/' ? '' : pathname}`;
    this.#fault = new Fault(options.log, `Subscribed at the broker ${this.url}.`);
    this.#client = this.#connect();
  }

  get problem(): string | undefined {
    return this.#subscribed
      ? undefined
      : (this.#fault.cause ?? `Connecting to the broker ${this.url}.`);
  }

  publish(topic: string, payload: string, options: { qos: 0 | 1; retain: boolean }): void {
    if (this.#client.connected) this.#client.publish(topic, payload, options, () => undefined);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    // Forced: what is not acknowledged by now, the broker sends again at the next start.
    await this.#client.endAsync(true);
  }

  #connect(): MqttClient {
    const { url, clientId, prefix } = this.options;
    const client = mqtt.connect(url, {
      clientId,
      clean: false,
      protocolVersion: this.#protocolVersion,
      // A wide window lets the broker send many messages for each commit.
      properties: { receiveMaximum: 65_535, sessionExpiryInterval: NEVER_EXPIRES },
      reconnectPeriod: 0,
      connectTimeout: 10_000,
    });
    let connectedAt: number | undefined;
    let cause: string | undefined;

    client.on('connect', () => {
      connectedAt = performance.now();
      client.subscribe(inboundFilters(prefix), { qos: 1 }, (error) => {
        this.#subscribed = !error;
        if (error) client.stream.destroy();
        if (error) cause ??= `it refused the subscription to ${prefix}/+/… (${error.message})`;
        else if (this.#briefConnections < BRIEF_CONNECTIONS) this.#fault.clear();
      });
    });
    client.on('message', (_topic, payload, packet) => {
      this.#take(client, payload, packet);
    });
    client.on('disconnect', ({ reasonCode }) => {
      if (reasonCode === SESSION_TAKEN_OVER) this.#briefConnections = BRIEF_CONNECTIONS;
    });
    client.on('error', (error) => {
      cause ??= describeError(error);
      if (VERSION_REFUSED.has(errorCode(error) ?? '')) cause = undefined;
      client.stream.destroy();
    });
    client.once('close', () => {
      client.end(true);
      this.#subscribed = false;
      if (!this.#closed) this.#reconnect(connectedAt, cause);
    });
    return client;
  }

  /**
   * mqtt.js writes each acknowledgement at once, and delaying that would give commits of one
   * message. So the socket is corked, which holds them all back until their group is on disk.
   */
  #take(client: MqttClient, payload: Buffer, { topic, retain, properties }: IPublishPacket): void {
    const { prefix, intake } = this.options;
    const delivery = toDelivery(prefix, topic, payload, retain);
    if (!delivery) return;
    const { stream } = client;
    if (this.#closed) {
      stream.destroy();
      return;
    }
    stream.cork();
    intake.submit(delivery, (result) => {
      if (result instanceof Error) {
        stream.destroy(result);
        return;
      }
      // A broker's acknowledgement says nothing of us, so a fast publisher paces itself by receipts.
      if (properties?.responseTopic === topicOf(prefix, delivery.machine, 'receipt')) {
        const { correlationData } = properties;
        client.publish(
          properties.responseTopic,
          '',
          { properties: { correlationData } },
          () => undefined,
        );
      }
      stream.uncork();
    });
  }

  #reconnect(connectedAt: number | undefined, cause: string | undefined): void {
    let waitMs = RETRY_MS;
    if (connectedAt === undefined && cause === undefined) {
      // A broker that lacks MQTT 5 says so, or just hangs up.
      this.#protocolVersion = this.#protocolVersion === 5 ? 4 : 5;
      if (this.#protocolVersion === 4) waitMs = 0;
    }
    const wasBrief =
      connectedAt !== undefined &&
      cause === undefined &&
      performance.now() - connectedAt < BRIEF_MS;
    this.#briefConnections = wasBrief ? this.#briefConnections + 1 : 0;

    if (this.#briefConnections >= BRIEF_CONNECTIONS) {
      waitMs = 30 * RETRY_MS;
      this.#fault.raise(
        `The broker ${this.url} keeps dropping us: another program is probably connected as ${this.options.clientId}. Stop the grindtwin that runs on a copy of this data folder.`,
      );
    } else if (waitMs > 0) {
      this.#fault.raise(
        `No connection to the broker ${this.url}: ${cause ?? 'it closed the connection'}. Trying again.`,
      );
    }
    this.#retry = setTimeout(() => {
      this.#client = this.#connect();
    }, waitMs);
  }
}
