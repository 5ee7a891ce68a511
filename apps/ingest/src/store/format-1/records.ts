/** What the twins made of the journal. */
export const RECORDS_TABLES = `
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
`;
