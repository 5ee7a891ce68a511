/** The automatic offsets that were sent. */
export const COMMAND_TABLES = `
  CREATE TABLE commands (
    key INTEGER PRIMARY KEY,
    machine INTEGER NOT NULL,
    id TEXT NOT NULL,
    offset_um REAL NOT NULL,
    ts INTEGER NOT NULL,
    expires INTEGER NOT NULL,
    -- Only events later in the journal can answer it.
    seq INTEGER NOT NULL,
    UNIQUE (machine, id)
  ) STRICT;
  CREATE INDEX commands_by_machine ON commands (machine);
`;
