import { expect, test } from 'vitest';
import { csvRow } from './csv';

test('text cannot become a formula or another cell, and numbers stay numbers', () => {
  expect(csvRow(['=1+1', ' @x', '-A1', 'a,"b"', 'x;=2', 'two\nlines'])).toBe(
    `'=1+1,' @x,'-A1,"a,""b""","x;=2","two\nlines"\r\n`,
  );
  expect(csvRow([-1.5, 0.1 + 0.2, 0, null, undefined, false])).toBe('-1.5,0.3,0,,,false\r\n');
});
