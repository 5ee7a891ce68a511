import { BYTE_ORDER_MARK, csvRow, fileName, type CsvCell } from '@grindtwin/contracts';

/** Safari reads the file some time after the click. */
const KEEP_FILE_MS = 60_000;

export function saveFile(name: string, file: Blob): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = fileName(name.toLowerCase());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_FILE_MS);
}

export function saveCsv(label: string, rows: readonly (readonly CsvCell[])[]): void {
  saveFile(`${label}.csv`, new Blob([BYTE_ORDER_MARK, ...rows.map(csvRow)], { type: 'text/csv' }));
}
