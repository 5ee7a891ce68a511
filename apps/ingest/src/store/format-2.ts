/**
 * Besides this table, `parts.predicted` now names its characteristics, which format 1's reader would
 * misread. Older rows stay as they are, so a folder of any size opens at once.
 */
export const FORMAT_2 = `
  -- The machine's readings that its twin worked out from a message's readings of the two heads.
  CREATE TABLE derived_readings (seq INTEGER PRIMARY KEY, fields TEXT NOT NULL) STRICT;
`;
