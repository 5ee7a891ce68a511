import type { Bucket } from '@grindtwin/contracts';
import { isoTime } from '../../sources/timestamp';
import type { Cursor } from '../../store/meta';
import type { Point, SeriesQuery, SeriesStore } from '../series-store';
import { LinesRefused, type InfluxConnection } from './connection';
import { fieldKey, identifier, tagValue, toLine } from './line-protocol';

export interface RefusedLine {
  line: string;
  reason: string;
}

type Row = [ts: number, min: number, mean: number, max: number, count: number];

export class InfluxSeries implements SeriesStore {
  readonly name = 'influxdb';
  #position: number;

  constructor(
    private readonly connection: InfluxConnection,
    private readonly cursor: Cursor,
    private readonly setAside: (refused: RefusedLine[]) => void,
  ) {
    this.#position = cursor.get();
  }

  get position(): number {
    return this.#position;
  }

  async write(points: readonly Point[], through: number): Promise<void> {
    const lines = points.map(toLine).filter((line) => line !== undefined);
    if (lines.length > 0) this.setAside(await this.#send(lines));
    this.cursor.set(through);
    this.#position = through;
  }

  async query({ machine, measurement, field, from, to, bucketMs }: SeriesQuery): Promise<Bucket[]> {
    const column = identifier(fieldKey(field));
    const rows = await this.connection.query(
      `SELECT min(${column}), mean(${column}), max(${column}), count(${column}) ` +
        `FROM ${identifier(measurement)} ` +
        `WHERE "machine" = $machine AND time >= ${from}ms AND time < ${to}ms ` +
        `GROUP BY time(${bucketMs}ms) fill(none)`,
      { machine: tagValue(machine) },
    );
    return (rows as Row[])
      .filter(([, , , , count]) => count > 0)
      .map(([ts, min, mean, max, count]) => ({
        ts: isoTime(Math.max(ts, from)),
        min,
        mean,
        max,
        count,
      }));
  }

  /** Halves a refused batch until the lines at fault stand alone. The rest is stored on the way. */
  async #send(lines: string[]): Promise<RefusedLine[]> {
    try {
      await this.connection.write(lines);
      return [];
    } catch (error) {
      if (!(error instanceof LinesRefused)) throw error;
      if (lines.length === 1) return lines.map((line) => ({ line, reason: error.message }));
      const half = lines.length >> 1;
      return [
        ...(await this.#send(lines.slice(0, half))),
        ...(await this.#send(lines.slice(half))),
      ];
    }
  }
}
