import mqtt, { type MqttClient } from 'mqtt';
import { describeError, errorCode, UserError } from '../user-error';

export interface Connection {
  client: MqttClient;
  /** The broker's address, with no password in it. */
  broker: string;
  /** How many unacknowledged messages the broker takes at once, if it says. */
  receiveMaximum?: number;
}

const CONNECT_TIMEOUT_MS = 10_000;
/** CONNACK codes, in MQTT 3.1.1 and in 5. */
const VERSION_REFUSED = ['1', '132'];
const LOGIN_REFUSED = ['4', '5', '134', '135'];
const HUNG_UP = 'it closed the connection';

/** Connects once, by MQTT 5 or else 3.1.1. There is no reconnecting, which could reorder messages. */
export async function connect(url: string): Promise<Connection> {
  const { protocol, host } = new URL(url);
  const broker = `${protocol}//${host}`;
  try {
    return await attempt(url, broker, 5).catch((error: unknown) => {
      const code = errorCode(error) ?? '';
      // A broker that lacks MQTT 5 says so, or just hangs up.
      const hungUp = describeError(error) === HUNG_UP || code === 'ECONNRESET';
      if (hungUp || VERSION_REFUSED.includes(code)) return attempt(url, broker, 4);
      throw error;
    });
  } catch (error) {
    if (LOGIN_REFUSED.includes(errorCode(error) ?? '')) {
      throw new UserError(
        `The broker ${broker} refused the login (${describeError(error)}).`,
        `Give a user and password that it knows, as in GRINDTWIN_MQTT_URL=${protocol}//USER:PASSWORD@${host}.`,
      );
    }
    throw new UserError(
      `Cannot connect to the broker ${broker}: ${describeError(error)}.`,
      'Start "grindtwin serve", or name a running MQTT broker with --mqtt-url.',
    );
  }
}

function attempt(url: string, broker: string, protocolVersion: 4 | 5): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const client = mqtt.connect(url, {
      protocolVersion,
      reconnectPeriod: 0,
      connectTimeout: CONNECT_TIMEOUT_MS,
    });
    const fail = (error: Error): void => {
      reject(error);
      client.end(true);
    };
    const onClose = (): void => fail(new Error(HUNG_UP));
    client.on('error', fail).once('close', onClose);
    client.once('connect', ({ properties }) => {
      client.off('error', fail).off('close', onClose);
      resolve({ client, broker, receiveMaximum: properties?.receiveMaximum });
    });
  });
}
