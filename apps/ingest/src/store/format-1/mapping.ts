/** What the mapping of a plant's own messages carries from one to the next. */
export const MAPPING_TABLES = `
  CREATE TABLE mapping_states (
    machine INTEGER NOT NULL,
    name TEXT NOT NULL,
    state TEXT NOT NULL,
    PRIMARY KEY (machine, name)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE mapped_packets (
    key INTEGER PRIMARY KEY,
    fingerprint INTEGER NOT NULL UNIQUE
  ) STRICT;
`;
