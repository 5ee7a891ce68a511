import { ACCESS_TABLES } from './format-1/access';
import { ADMINISTRATION_TABLES } from './format-1/administration';
import { ALARM_TABLES } from './format-1/alarms';
import { COMMAND_TABLES } from './format-1/commands';
import { JOURNAL_TABLES } from './format-1/journal';
import { MAPPING_TABLES } from './format-1/mapping';
import { QUALITY_TABLES } from './format-1/quality';
import { RECORDS_TABLES } from './format-1/records';
import { SERIES_TABLES } from './format-1/series';
import { FORMAT_2 } from './format-2';

/**
 * Migration N takes the database from format N to N + 1. A released one is never edited.
 *
 * Times are epoch milliseconds. `seq` is always a position in the journal: that of the message
 * which caused the row. `ordinal` numbers the rows of one machine that share a millisecond.
 */
export const MIGRATIONS: readonly string[] = [
  [
    JOURNAL_TABLES,
    RECORDS_TABLES,
    SERIES_TABLES,
    ADMINISTRATION_TABLES,
    ALARM_TABLES,
    QUALITY_TABLES,
    ACCESS_TABLES,
    COMMAND_TABLES,
    MAPPING_TABLES,
  ].join(''),
  FORMAT_2,
];
