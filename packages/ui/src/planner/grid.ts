/** A table as it is typed. A row may be shorter than the columns. */
export interface Grid {
  columns: string[];
  cells: string[][];
}

/** The cells that a spreadsheet puts on the clipboard. */
export function splitCopied(text: string): string[][] {
  return text
    .replace(/[\r\n]+$/, '')
    .split(/\r\n|\n|\r/)
    .map((line) => line.split('\t').map((cell) => cell.trim()));
}

/** Writes a block over the cells from a place on, with new rows as it needs them. */
export function withBlock(grid: Grid, top: number, left: number, block: readonly string[][]): Grid {
  const length = Math.max(grid.cells.length, top + block.length);
  const cells = Array.from({ length }, (_, row) =>
    grid.columns.map(
      (_key, column) => block[row - top]?.[column - left] ?? grid.cells[row]?.[column] ?? '',
    ),
  );
  return { ...grid, cells };
}

export function withoutColumn({ columns, cells }: Grid, index: number): Grid {
  return {
    columns: columns.toSpliced(index, 1),
    cells: cells.map((row) => row.toSpliced(index, 1)),
  };
}
