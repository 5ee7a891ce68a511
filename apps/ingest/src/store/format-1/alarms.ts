/** The alarms on the list, every change to an alarm, and the changes that wait for the webhook. */
export const ALARM_TABLES = `
  CREATE TABLE open_alarms (id INTEGER PRIMARY KEY, body TEXT NOT NULL) STRICT;

  CREATE TABLE alarm_changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    machine TEXT,
    body TEXT NOT NULL
  ) STRICT;
  CREATE INDEX alarm_changes_by_machine ON alarm_changes (machine);

  CREATE TABLE webhook_queue (id INTEGER PRIMARY KEY, body TEXT NOT NULL) STRICT;
`;
