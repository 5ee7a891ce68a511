/**
 * Migration N takes the database from format N to N + 1. A released one is never edited.
 *
 * Times are epoch milliseconds. `seq` is always a position in the journal: that of the message
 * which caused the row. `ordinal` numbers the rows of one machine that share a millisecond.
 */
export const MIGRATIONS: readonly string[] = [
  `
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
    message_id TEXT,
    digest INTEGER,
    fields TEXT NOT NULL
  ) STRICT;
  CREATE INDEX journal_by_time ON journal (machine, ts, kind, digest);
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

  CREATE TABLE checkpoints (
    machine INTEGER PRIMARY KEY,
    seq INTEGER NOT NULL,
    first_ts INTEGER,
    received INTEGER,
    state BLOB NOT NULL
  ) STRICT;

  CREATE TABLE parts (
    seq INTEGER PRIMARY KEY,
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    ordinal INTEGER NOT NULL,
    part_id TEXT,
    lot TEXT,
    predicted BLOB NOT NULL,
    face_temp_c REAL,
    burn_risk REAL
  ) STRICT;
  CREATE INDEX parts_by_time ON parts (machine, ts, ordinal);
  CREATE INDEX parts_by_id ON parts (machine, part_id) WHERE part_id IS NOT NULL;

  CREATE TABLE measurements (
    machine INTEGER NOT NULL,
    name TEXT NOT NULL,
    ts INTEGER NOT NULL,
    part INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    value REAL NOT NULL,
    wild INTEGER NOT NULL,
    superseded INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (machine, name, ts, part, seq)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX measurements_by_part ON measurements (part, seq);
  CREATE INDEX measurements_by_seq ON measurements (seq);

  CREATE TABLE events (
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    ordinal INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    origin TEXT NOT NULL,
    fields TEXT NOT NULL,
    PRIMARY KEY (machine, ts, ordinal)
  ) STRICT;
  CREATE INDEX events_by_seq ON events (seq);

  CREATE TABLE suggestions (
    key INTEGER PRIMARY KEY,
    machine INTEGER NOT NULL,
    id TEXT NOT NULL,
    state TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (machine, id)
  ) STRICT;
  CREATE INDEX suggestions_by_machine ON suggestions (machine);

  CREATE TABLE faulty_readings (seq INTEGER PRIMARY KEY, signals TEXT NOT NULL) STRICT;

  CREATE TABLE series (
    key INTEGER PRIMARY KEY,
    machine TEXT NOT NULL,
    measurement TEXT NOT NULL,
    field TEXT NOT NULL,
    UNIQUE (machine, measurement, field)
  ) STRICT;

  CREATE TABLE samples (
    series INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (series, ts)
  ) STRICT;

  CREATE TABLE rollups (
    width INTEGER NOT NULL,
    series INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    min REAL NOT NULL,
    max REAL NOT NULL,
    sum REAL NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (width, series, ts)
  ) STRICT, WITHOUT ROWID;
  `,
];
