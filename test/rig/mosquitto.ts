import { writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Child } from './child';
import { tempFolder } from './folders';
import { freePort, isListening, LOOPBACK } from './ports';
import { MOSQUITTO, provide } from './programs';
import { startServer, type Server } from './server';

export interface MosquittoOptions {
  /** More lines for mosquitto.conf, after the plain listener: other listeners, a password file. */
  config?: readonly string[];
  allowAnonymous?: boolean;
}

/** A real broker. Sessions and retained messages survive `restart`, and its queues have no limit. */
export async function startMosquitto(options: MosquittoOptions = {}): Promise<Server> {
  const { path, env } = await provide(MOSQUITTO);
  const port = await freePort();
  const folder = tempFolder();
  const configFile = join(folder, 'mosquitto.conf');
  const lines = [
    // Started by root, it would otherwise become a user who may not read the folder.
    ...(process.getuid?.() === 0 ? [`user ${userInfo().username}`] : []),
    'persistence true',
    `persistence_location ${folder}/`,
    'max_queued_messages 0',
    'set_tcp_nodelay true',
    `allow_anonymous ${String(options.allowAnonymous ?? true)}`,
    `listener ${port} ${LOOPBACK}`,
    ...(options.config ?? []),
  ];
  await writeFile(configFile, `${lines.join('\n')}\n`);
  return startServer(`mqtt://${LOOPBACK}:${port}`, async () => {
    const child = new Child(path, ['-c', configFile], { env });
    await child.ready('Mosquitto', () => isListening(port));
    return child;
  });
}
