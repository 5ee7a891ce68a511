import { readFileSync, writeFileSync } from 'node:fs';
import { REFERENCE_PAGES, withTables } from './reference-tables';

for (const path of REFERENCE_PAGES)
  writeFileSync(path, await withTables(readFileSync(path, 'utf8')));
