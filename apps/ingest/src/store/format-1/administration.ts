/** What people did and chose, other than for a twin. */
export const ADMINISTRATION_TABLES = `
  CREATE TABLE actions (
    key INTEGER PRIMARY KEY,
    ts INTEGER NOT NULL,
    who TEXT,
    action TEXT NOT NULL,
    machine TEXT,
    summary TEXT NOT NULL,
    details TEXT NOT NULL
  ) STRICT;
  CREATE TRIGGER actions_stay BEFORE DELETE ON actions
    BEGIN SELECT raise(ABORT, 'actions are only ever added'); END;
  CREATE TRIGGER actions_stand BEFORE UPDATE ON actions
    BEGIN SELECT raise(ABORT, 'actions are only ever added'); END;

  CREATE TABLE machine_profiles (
    machine INTEGER PRIMARY KEY,
    name TEXT,
    archived_ts INTEGER
  ) STRICT;

  CREATE TABLE next_setups (
    machine INTEGER PRIMARY KEY,
    id TEXT NOT NULL,
    ts INTEGER NOT NULL,
    who TEXT,
    setup TEXT NOT NULL
  ) STRICT;

  CREATE TABLE plant_values (name TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT, WITHOUT ROWID;
`;
