import type { Database } from './database';

/**
 * Runs a transaction without waiting for the disk. It is for what derives from the journal: a power
 * cut may take back the last such transactions, whole and with their cursors, and they are done again.
 */
export function commitUnsynced(db: Database, work: () => void): void {
  db.exec('PRAGMA synchronous = NORMAL');
  try {
    db.transaction(work).immediate();
  } finally {
    db.exec('PRAGMA synchronous = FULL');
  }
}
