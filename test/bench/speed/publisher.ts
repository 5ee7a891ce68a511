import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'mqtt-packet';
import { secondOf, type Sent } from './traffic';

export interface Batch {
  packets: Buffer;
  count: number;
}

const BATCH = 500;
/** Messages that the broker has yet to acknowledge, at most. */
const WINDOW = 2000;
/** A CONNACK and a PUBACK of MQTT 3.1.1 alike. */
const REPLY_BYTES = 4;
const TICKS_A_SECOND = 50;

/** Encodes messages beforehand, so that sending takes next to nothing from what is measured. */
export function encode(messages: Iterable<Sent>): Batch[] {
  const batches: Batch[] = [];
  let packets: Buffer[] = [];
  let total = 0;
  const close = (): void => {
    if (packets.length > 0)
      batches.push({ packets: Buffer.concat(packets), count: packets.length });
    packets = [];
  };
  for (const message of messages) {
    const messageId = 1 + (total++ % 65_535);
    packets.push(
      generate({ cmd: 'publish', qos: 1, dup: false, retain: false, messageId, ...message }),
    );
    if (packets.length === BATCH) close();
  }
  close();
  return batches;
}

/** Publishes at QoS 1, as fast as the broker acknowledges. */
export class Publisher {
  #awaitedBytes = 0;
  readonly #socket: Socket;

  private constructor(port: number) {
    // Reading each acknowledgement as it comes would cost the broker and us a wake-up a message.
    const callback = (bytes: number): boolean => {
      this.#awaitedBytes -= bytes;
      return false;
    };
    const onread = { buffer: Buffer.alloc(65_536), callback };
    this.#socket = connect({ host: '127.0.0.1', port, noDelay: true, onread });
  }

  static async connect(port: number): Promise<Publisher> {
    const publisher = new Publisher(port);
    const packets = generate({ cmd: 'connect', clientId: '', clean: true, keepalive: 0 });
    await publisher.send([{ packets, count: 1 }]);
    return publisher;
  }

  /** Resolves once all are acknowledged. */
  async send(batches: Batch[]): Promise<void> {
    for (const { packets, count } of batches) {
      await this.#awaitAllBut(WINDOW);
      this.#awaitedBytes += count * REPLY_BYTES;
      this.#socket.write(packets);
    }
    await this.#awaitAllBut(0);
  }

  /** Sends in real time, with the machines spread over each second. Gives the number of messages. */
  async sendLive(
    machines: number,
    seconds: number,
    messagesOf = (machine: number, atMs: number): Sent[] => secondOf(machine, atMs, true),
  ): Promise<number> {
    const startMs = Math.ceil(Date.now() / 1000) * 1000;
    let count = 0;
    for (let tick = 0; tick < seconds * TICKS_A_SECOND; tick++) {
      const atMs = startMs + (tick * 1000) / TICKS_A_SECOND;
      await sleep(Math.max(0, atMs - Date.now()));
      const due: Sent[] = [];
      for (let machine = tick % TICKS_A_SECOND; machine < machines; machine += TICKS_A_SECOND) {
        due.push(...messagesOf(machine, atMs));
      }
      await this.send(encode(due));
      count += due.length;
    }
    return count;
  }

  close(): void {
    this.#socket.destroy();
  }

  async #awaitAllBut(messages: number): Promise<void> {
    while (this.#awaitedBytes > messages * REPLY_BYTES) {
      this.#socket.resume();
      await sleep(2);
    }
  }
}
