import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Child } from './child';
import { tempFolder } from './folders';
import { freePort, LOOPBACK } from './ports';
import { INFLUXDB, provide } from './programs';
import { startServer, type Server } from './server';

export interface InfluxDbOptions {
  /** Requires a login. The first admin can be made without one, by `query`. */
  auth?: boolean;
}

export interface InfluxDb extends Server {
  /** Runs one InfluxQL statement. Gives a row as an object of its columns and `GROUP BY` tags. */
  query: (statement: string, database?: string) => Promise<Record<string, unknown>[]>;
}

interface Answer {
  error?: string;
  results?: {
    error?: string;
    series?: { columns: string[]; tags?: Record<string, string>; values?: unknown[][] }[];
  }[];
}

/** A real InfluxDB 1, with no database in it. */
export async function startInfluxDb({ auth = false }: InfluxDbOptions = {}): Promise<InfluxDb> {
  const { path, env } = await provide(INFLUXDB);
  const address = `${LOOPBACK}:${await freePort()}`;
  const url = `http://${address}`;
  const folder = tempFolder();
  const inFolder = (name: string): string => JSON.stringify(join(folder, name));
  const configFile = join(folder, 'influxdb.conf');
  const lines = [
    // Debian's build has the first name for this switch, and InfluxData's the second.
    'reporting-enabled = false',
    'reporting-disabled = true',
    `bind-address = "${LOOPBACK}:${await freePort()}"`,
    `[meta]\ndir = ${inFolder('meta')}`,
    `[data]\ndir = ${inFolder('data')}\nwal-dir = ${inFolder('wal')}\nquery-log-enabled = false`,
    '[monitor]\nstore-enabled = false',
    `[http]\nbind-address = "${address}"\nlog-enabled = false\nauth-enabled = ${String(auth)}`,
  ];
  await writeFile(configFile, `${lines.join('\n')}\n`);
  const server = await startServer(url, async () => {
    const child = new Child(path, ['run', '-config', configFile], { env });
    await child.ready('InfluxDB', async () => (await fetch(`${url}/ping`)).ok);
    return child;
  });
  return { ...server, query: (statement, database) => query(url, statement, database) };
}

async function query(
  url: string,
  statement: string,
  database = 'grindtwin',
): Promise<Record<string, unknown>[]> {
  const body = new URLSearchParams({ q: statement, db: database });
  const answer = (await (await fetch(`${url}/query`, { method: 'POST', body })).json()) as Answer;
  const [result] = answer.results ?? [];
  const error = answer.error ?? result?.error;
  if (error) throw new Error(`InfluxDB refused "${statement}": ${error}`);
  return (result?.series ?? []).flatMap(({ columns, tags, values = [] }) =>
    values.map((row) => ({
      ...tags,
      ...Object.fromEntries(columns.map((column, index) => [column, row[index]])),
    })),
  );
}
