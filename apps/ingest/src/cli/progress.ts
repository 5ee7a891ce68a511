const BAR_WIDTH = 24;
/** A terminal redraws one line. A log file gets a new line, and so gets fewer. */
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;

/** Shows how far a long job is. A job that ends quickly shows nothing. */
export class Progress {
  private shownAt = performance.now();
  private drawn = false;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /** Without a total, only the count is shown. */
  update(activity: string, rows: number, totalRows?: number): void {
    const { isTTY, columns } = this.stream;
    const now = performance.now();
    if (now - this.shownAt < (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.shownAt = now;
    let text = `${rows.toLocaleString('en-US')} rows`;
    if (totalRows) {
      const bar = '#'.repeat((BAR_WIDTH * rows) / totalRows).padEnd(BAR_WIDTH, '.');
      text = `[${bar}] ${Math.floor((100 * rows) / totalRows)} %, ${text}`;
    }
    text = `${activity} ${text}`;
    this.stream.write(isTTY ? `\r${text.slice(0, (columns || 80) - 1)}\x1b[K` : `${text}\n`);
    this.drawn = isTTY;
  }

  warn(text: string): void {
    this.clear();
    this.stream.write(`warning: ${text}\n`);
  }

  clear(): void {
    if (this.drawn) this.stream.write('\r\x1b[K');
    this.drawn = false;
  }
}
