import { createServer, type Socket } from 'node:net';
import { Aedes } from 'aedes';
import type { Intake } from '../../journal/intake';
import { listen } from '../../listen';
import { toDelivery, type MqttLink } from './link';

export interface EmbeddedBrokerOptions {
  host: string;
  port: number;
  prefix: string;
  intake: Pick<Intake, 'submit'>;
}

/** A broker in this process. It acknowledges a machine's message only once that is on disk. */
export async function startEmbeddedBroker({
  host,
  port,
  prefix,
  intake,
}: EmbeddedBrokerOptions): Promise<MqttLink> {
  const broker = await Aedes.createBroker({
    // MQTT 3.1.1 cannot tell a publisher to slow down, so allow all that its packet ids can number.
    maxInflightInbound: 65_535,
    queueLimit: 65_535,
    // aedes acknowledges when this calls back, and on an error drops the connection instead.
    authorizePublish: (_client, packet, done) => {
      if (packet.topic.startsWith('$SYS/')) {
        done(new Error('$SYS topics are reserved'));
        return;
      }
      const payload =
        typeof packet.payload === 'string' ? Buffer.from(packet.payload) : packet.payload;
      const delivery = toDelivery(prefix, packet.topic, payload, false);
      if (!delivery) done(null);
      else
        intake.submit(delivery, (result) => {
          done(result instanceof Error ? result : null);
        });
    },
  });

  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    broker.handle(socket);
  });
  const close = async (): Promise<void> => {
    server.close();
    await new Promise<void>((resolve) => {
      broker.close(resolve);
    });
    for (const socket of sockets) socket.destroy();
  };

  try {
    return {
      url: `mqtt://${await listen(server, host, port, '--mqtt-port')}`,
      embedded: true,
      problem: undefined,
      publish: (topic, payload, options) => {
        broker.publish({ cmd: 'publish', dup: false, topic, payload, ...options }, () => undefined);
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
