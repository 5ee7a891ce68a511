import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REFERENCE_PAGES, withTables } from '../../scripts/reference-tables';
import { PROJECT_ROOT } from '../rig';

test.each(REFERENCE_PAGES)(
  'the tables of %s match the schemas (else: npm run docs)',
  async (path) => {
    const page = readFileSync(join(PROJECT_ROOT, path), 'utf8');
    expect(page).toContain('<!-- table: ');
    expect(page).toBe(await withTables(page));
  },
);
