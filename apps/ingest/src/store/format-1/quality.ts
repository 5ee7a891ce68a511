/** What the quality engineer decided. Rows are only added: the latest of each kind holds. */
export const QUALITY_TABLES = `
  CREATE TABLE control_baselines (
    key INTEGER PRIMARY KEY,
    machine INTEGER NOT NULL,
    characteristic TEXT NOT NULL,
    part_type TEXT,
    baseline TEXT NOT NULL
  ) STRICT;
  CREATE INDEX control_baselines_by_chart ON control_baselines (machine, characteristic, part_type);
`;
