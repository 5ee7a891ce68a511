import { quote } from '../../bad-input';
import { isNumeric } from '../cells/numbers';
import type { MapRule } from '../column-map';
import { readLines } from '../lines';
import type { LogFile, ReadOptions } from '../options';
import { isBlank, type Row, type Table } from '../table';
import { CsvSplitter } from './csv-splitter';
import { checkWidth, findHeaderRow, noHeader, type HeaderRow } from './header-row';

const SEPARATORS = ['\t', ';', ',', '|'];
const SEPARATOR_LINE = /^\ufeff?"?sep=(.)"?[\s,;]*$/i;

/** Opens separated text. The separator is the one that gives the most convincing header. */
export function openCsv(
  file: LogFile,
  head: string[],
  options: ReadOptions,
  rules: MapRule[],
): Table {
  const declared = SEPARATOR_LINE.exec(head[0] ?? '')?.[1];
  const lines = declared ? { first: 2, texts: head.slice(1) } : { first: 1, texts: head };
  let best: { separator: string; header: HeaderRow } | undefined;
  for (const separator of declared ? [declared] : SEPARATORS) {
    const rows = new CsvSplitter(separator).push(lines, true);
    if (rows[0]) checkWidth(file.name, rows[0].line, rows[0].cells.length);
    const header = findHeaderRow(rows, rules);
    if (header && header.score > (best?.header.score ?? 0)) best = { separator, header };
  }
  if (!best) throw noHeader(file.name);
  const { separator, header } = best;
  checkWidth(file.name, header.lastLine, header.headers.length);

  const dataRows = (rows: Row[]): Row[] =>
    rows
      .filter(({ line }) => line > header.lastLine)
      .map((row) => checkLength(row, header.headers.length, separator));
  return {
    format: separator === '\t' ? 'TSV' : 'CSV',
    headers: header.headers,
    notes: header.notes,
    async *rows(): AsyncGenerator<Row[]> {
      const splitter = new CsvSplitter(separator);
      for await (const batch of readLines(file, options.encoding)) {
        yield dataRows(splitter.push(batch));
      }
      yield dataRows(splitter.end());
    },
  };
}

/** A remark after the last column is harmless. A separator inside a value shifts the cells. */
function checkLength(row: Row, width: number, separator: string): Row {
  if (row.cells.length <= width) return row;
  const extra = row.cells.slice(width).filter((cell) => !isBlank(cell));
  if (extra.length === 0) return row;
  const mayHoldDecimalComma =
    separator === ',' &&
    /(?:^|,)-?\d+,\d+(?:,|$)/.test(row.cells.filter((cell) => typeof cell === 'string').join(','));
  if (!mayHoldDecimalComma && !extra.some(isNumeric)) {
    return { ...row, remark: `${quote(extra[0])} stands after the last column` };
  }
  const cause = mayHoldDecimalComma ? '; a number with a decimal comma needs quotes here' : '';
  return { ...row, fault: `${row.cells.length} cells, but the header has ${width}${cause}` };
}
