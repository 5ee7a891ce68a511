/** What arrived. */
export const JOURNAL_TABLES = `
  CREATE TABLE meta (key TEXT PRIMARY KEY, value ANY NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE machines (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    simulated INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE signals (
    machine INTEGER NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (machine, name)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE journal (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    machine INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    micros INTEGER NOT NULL,
    ordinal INTEGER NOT NULL,
    received INTEGER NOT NULL,
    origin TEXT NOT NULL,
    who TEXT,
    message_id TEXT,
    digest INTEGER,
    fields TEXT NOT NULL
  ) STRICT;
  CREATE INDEX journal_by_time ON journal (machine, ts, kind, digest);
  CREATE INDEX journal_corrections ON journal (machine) WHERE kind = 3;
  CREATE INDEX journal_typed ON journal (machine) WHERE origin = 'screen';
  CREATE UNIQUE INDEX journal_by_id ON journal (machine, kind, message_id)
    WHERE message_id IS NOT NULL;

  CREATE TABLE rejects (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    fingerprint BLOB NOT NULL UNIQUE,
    ts INTEGER NOT NULL,
    source TEXT NOT NULL,
    reason TEXT NOT NULL,
    payload TEXT NOT NULL,
    count INTEGER NOT NULL
  ) STRICT;
`;
