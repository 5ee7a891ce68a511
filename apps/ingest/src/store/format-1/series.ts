/** The local history. */
export const SERIES_TABLES = `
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
`;
