import type { Config } from '../config/config';
import type { Log } from '../log';
import { type Database } from '../store/database';

export interface ServiceOptions {
  config: Config;
  databasePath: string;
  timezone: string;
  version: string;
  webRoot: string;
  demo: boolean;
  now: () => number;
  log: Log;
}

/** What every part of the wiring is given. */
export interface Wiring extends ServiceOptions {
  db: Database;
  /** Registers what undoes a part. They are run last to first. */
  onStop: (undo: () => unknown) => void;
}
