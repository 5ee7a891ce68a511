import type { Database, Statement } from './database';

const ROWS_AT_ONCE = 32;

/** Inserts many rows with each statement, which takes half the time of one statement a row. */
export class RowBatch {
  readonly #one: Statement;
  readonly #many: Statement;
  #values: unknown[] = [];

  constructor(
    db: Database,
    table: string,
    private readonly columns: number,
  ) {
    const row = `(${Array<string>(columns).fill('?').join()})`;
    // With OR FAIL, SQLite keeps no undo log for the statement. The caller's transaction is the undo.
    const insert = `INSERT OR FAIL INTO ${table} VALUES`;
    this.#one = db.prepare(`${insert} ${row}`);
    this.#many = db.prepare(`${insert} ${Array<string>(ROWS_AT_ONCE).fill(row).join()}`);
  }

  add(...row: unknown[]): void {
    if (this.#values.push(...row) < ROWS_AT_ONCE * this.columns) return;
    this.#many.run(...this.#values);
    this.discard();
  }

  /** To be called before the table is read, and before the transaction ends. */
  flush(): void {
    for (let at = 0; at < this.#values.length; at += this.columns) {
      this.#one.run(...this.#values.slice(at, at + this.columns));
    }
    this.discard();
  }

  discard(): void {
    this.#values = [];
  }
}
