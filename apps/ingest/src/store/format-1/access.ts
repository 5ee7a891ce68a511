/** Who may use the service. Neither passwords nor tokens are kept, only their hashes. */
export const ACCESS_TABLES = `
  CREATE TABLE users (
    name TEXT PRIMARY KEY COLLATE NOCASE,
    role TEXT NOT NULL,
    password TEXT
  ) STRICT;

  CREATE TABLE tokens (
    hash BLOB PRIMARY KEY,
    user TEXT NOT NULL COLLATE NOCASE,
    -- Null for a program's token, which lasts until it is replaced.
    expires INTEGER
  ) STRICT;
`;
