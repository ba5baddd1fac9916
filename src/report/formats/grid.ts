/** A number with the way it is shown. CSV and Excel keep the value; the other formats show the text. */
export interface Figure {
  readonly value: number | null;
  readonly text: string;
}

/** Plain strings are always text: every format escapes them. */
export type Cell = string | Figure;

/** A table as content, before any format. The first column is aligned left, as is any that holds only text. */
export interface Grid {
  readonly title?: string;
  /** A short name for its sheet in a workbook. The default is the start of the title. */
  readonly name?: string;
  readonly header: readonly string[];
  /** Groups of rows, with a rule between them. */
  readonly sections: readonly (readonly (readonly Cell[])[])[];
  readonly notes?: readonly string[];
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === "object" ? cell.text : (cell ?? "");
}

/** A row with as many cells as the header. */
export function paddedRow(grid: Grid, row: readonly Cell[]): Cell[] {
  return grid.header.map((_, j) => row[j] ?? "");
}

/** For each column, whether it is aligned right. */
export function numericColumns(grid: Grid): boolean[] {
  const rows = grid.sections.flat();
  return grid.header.map((_, j) => j > 0 && rows.some((row) => typeof row[j] === "object"));
}
