import type { Child } from './child';

export interface Server {
  url: string;
  port: number;
  pid: () => number | undefined;
  /** All that its present or last run has printed. */
  log: () => string;
  /** SIGTERM. Its data stays. */
  stop: () => Promise<void>;
  /** SIGKILL. */
  kill: () => Promise<void>;
  /** Starts it again on the same port and data, after stopping it if it still runs. */
  restart: () => Promise<void>;
}

export async function startServer(url: string, launch: () => Promise<Child>): Promise<Server> {
  let child = await launch();
  const stop = async (): Promise<void> => {
    await child.end('SIGTERM');
  };
  return {
    url,
    port: Number(new URL(url).port),
    pid: () => child.process.pid,
    log: () => child.stdout + child.stderr,
    stop,
    kill: async () => {
      await child.end('SIGKILL');
    },
    restart: async () => {
      await stop();
      child = await launch();
    },
  };
}
