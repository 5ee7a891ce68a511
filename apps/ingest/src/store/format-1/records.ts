/** What the twins made of the journal. */
export const RECORDS_TABLES = `
  CREATE TABLE checkpoints (
    machine INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    first_ts INTEGER,
    received INTEGER,
    state BLOB NOT NULL,
    PRIMARY KEY (machine, seq)
  ) STRICT;
  CREATE INDEX checkpoints_by_time ON checkpoints (machine, seq, ts);

  -- A twin that has seen all before until. Raw telemetry is deleted up to cleared, and soon to until.
  CREATE TABLE floors (
    machine INTEGER PRIMARY KEY,
    until INTEGER NOT NULL,
    cleared INTEGER NOT NULL,
    first_ts INTEGER,
    received INTEGER,
    state BLOB NOT NULL
  ) STRICT;

  -- The first entry and the oldest time of imports that the live twin has yet to learn from.
  CREATE TABLE imports (machine INTEGER PRIMARY KEY, seq INTEGER NOT NULL, ts INTEGER NOT NULL) STRICT;

  CREATE TABLE setups (
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    setup TEXT NOT NULL,
    PRIMARY KEY (machine, ts, seq)
  ) STRICT;

  CREATE TABLE snapshots (
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    wear_um REAL,
    specific_energy_j_mm3 REAL,
    PRIMARY KEY (machine, ts)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE parts (
    seq INTEGER PRIMARY KEY,
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    ordinal INTEGER NOT NULL,
    part_id TEXT,
    lot TEXT,
    -- If not, its lot is that of the lot event before it, and changes with those events.
    names_lot INTEGER NOT NULL,
    predicted BLOB NOT NULL,
    face_temp_c REAL,
    burn_risk REAL,
    backfilled INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX parts_by_time ON parts (machine, ts, ordinal);
  CREATE INDEX parts_by_id ON parts (machine, part_id, ts) WHERE part_id IS NOT NULL;

  CREATE TABLE measurements (
    machine INTEGER NOT NULL,
    name TEXT NOT NULL,
    ts INTEGER NOT NULL,
    part INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    value REAL NOT NULL,
    wild INTEGER NOT NULL,
    -- Withdrawn, or replaced by a later reading of the same part.
    superseded INTEGER NOT NULL DEFAULT 0,
    voided_by INTEGER,
    PRIMARY KEY (machine, name, ts, part, seq)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX measurements_by_part ON measurements (part, seq);
  CREATE INDEX measurements_by_seq ON measurements (seq);
  CREATE INDEX measurements_voided ON measurements (voided_by) WHERE voided_by IS NOT NULL;

  CREATE TABLE events (
    machine INTEGER NOT NULL,
    ts INTEGER NOT NULL,
    ordinal INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    origin TEXT NOT NULL,
    fields TEXT NOT NULL,
    voided_by INTEGER,
    -- What it did to part height, by the twin's account.
    size_change_um REAL,
    voided INTEGER AS (voided_by IS NOT NULL),
    PRIMARY KEY (machine, ts, ordinal)
  ) STRICT;
  CREATE INDEX events_by_seq ON events (seq);
  CREATE INDEX events_lots ON events (machine, ts, seq) WHERE fields ->> 'event' = 'lot';
  CREATE INDEX events_voided ON events (voided_by) WHERE voided_by IS NOT NULL;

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
