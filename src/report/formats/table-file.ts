// Writes an Arrow table, such as a synthetic survey or each household's results, as CSV or as an Arrow file.
import { extname } from "node:path";
import { type Table, tableToIPC } from "apache-arrow";
import { type Column, columnOf, type NumberColumn } from "../../formats/table.js";
import { yesNoValue } from "../../formats/text-column.js";
import { InputError } from "../../input/errors.js";
import { displayPath, writeAtomically } from "../../input/files.js";
import { escapeCsv } from "./escape.js";

export type TableFileFormat = "csv" | "file" | "stream";

const ARROW: Readonly<Record<string, TableFileFormat>> = { ".arrow": "file", ".feather": "file", ".arrows": "stream" };
const NOT_WRITTEN = /^\.(dta|z?sav|xpt|sas7bdat|parquet|xlsx?|rds|rdata|gz|zip|json|ya?ml|tsv)$/;
const ROWS_AT_A_TIME = 4096;

/** CSV, or one of Arrow's two layouts. Call it before long work, as it refuses a name that promises another format. */
export function tableFileFormat(path: string): TableFileFormat {
  const extension = extname(path).toLowerCase();
  if (!NOT_WRITTEN.test(extension)) return ARROW[extension] ?? "csv";
  throw new InputError(`Cannot write ${displayPath(path)}: tables are written as .csv or .arrow. Name such a file.`);
}

/** The words for 0 and 1, if the column was read from yes/no or true/false. */
function answersOf({ valueLabels = [], values }: NumberColumn): string[] | undefined {
  const isAnswer =
    valueLabels.length === 2 &&
    valueLabels.every(([label], code) => yesNoValue(label) === code && valueLabels[code][1] === code);
  return isAnswer && values.every((value) => value === 0 || value === 1 || Number.isNaN(value))
    ? valueLabels.map(([label]) => label)
    : undefined;
}

/** Numbers keep every digit, and a missing value is an empty cell. */
function cellWriter(column: Column): (row: number) => string {
  if (column.kind === "number") {
    const [{ values }, answers] = [column, answersOf(column)];
    return (row) => (Number.isNaN(values[row]) ? "" : (answers?.[values[row]] ?? String(values[row])));
  }
  const texts = column.texts.map(escapeCsv);
  return (row) => texts[column.codes[row]] ?? "";
}

/** The table as CSV, piece by piece. The first piece is the header. */
export function* csvOf(table: Table, delimiter = ","): Generator<string> {
  const names = table.schema.fields.map((field) => field.name);
  const writers = names.map((name) => cellWriter(columnOf(table, name)));
  yield `${names.map(escapeCsv).join(delimiter)}\n`;
  for (let from = 0; from < table.numRows; from += ROWS_AT_A_TIME) {
    let piece = "";
    for (let row = from; row < Math.min(table.numRows, from + ROWS_AT_A_TIME); row++) {
      // A lone empty cell would make an empty line, which readers skip.
      piece += `${writers.map((write) => write(row)).join(delimiter) || "NA"}\n`;
    }
    yield piece;
  }
}

/** Writes Arrow if the name ends in .arrow, .feather or .arrows, and otherwise CSV. */
export function saveTable(table: Table, path: string): void {
  const format = tableFileFormat(path);
  writeAtomically(path, format === "csv" ? csvOf(table) : tableToIPC(table, format));
}

/** Writes tables with the same columns as one tab-separated file, and gives the number of rows. */
export function saveTabSeparated(tables: Iterable<Table>, path: string): number {
  let rows = 0;
  function* pieces(): Generator<string> {
    for (const table of tables) {
      const lines = csvOf(table, "\t");
      if (rows > 0) lines.next();
      rows += table.numRows;
      yield* lines;
    }
  }
  writeAtomically(path, pieces());
  return rows;
}
