// Writes an Arrow table, such as a synthetic survey or each household's results, as CSV, Stata, Arrow or JSON.
import { extname } from "node:path";
import { type Table, tableToIPC } from "apache-arrow";
import { stataNamesOf } from "../../formats/stata/names.js";
import { dtaOf } from "../../formats/stata/writer.js";
import { type Column, columnOf, type NumberColumn } from "../../formats/table.js";
import { yesNoValue } from "../../formats/text-column.js";
import { InputError } from "../../input/errors.js";
import { displayPath, writeAtomically } from "../../input/files.js";
import { listSome } from "../../input/phrases.js";
import { escapeCsv } from "./escape.js";

export type TableFileFormat = "csv" | "dta" | "json" | "file" | "stream";

const BY_ENDING: Readonly<Record<string, TableFileFormat>> = {
  ".dta": "dta",
  ".json": "json",
  ".arrow": "file",
  ".feather": "file",
  ".arrows": "stream",
};
const NOT_WRITTEN = /\.(z?sav|xpt|sas7bdat|parquet|xlsx?|docx?|rds|rdata|gz|zip|fit\.json|ya?ml|tsv)$/i;
const ROWS_AT_A_TIME = 4096;

/** Arrow has two layouts, file and stream. Call it before long work, as it refuses a name that promises another format. */
export function tableFileFormat(path: string): TableFileFormat {
  if (!NOT_WRITTEN.test(path)) return BY_ENDING[extname(path).toLowerCase()] ?? "csv";
  throw new InputError(
    `Cannot write ${displayPath(path)}: tables are written as .csv, .dta or .arrow. Name such a file.`,
  );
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

/** An object with a list for each column. Unlike CSV, it tells the text "007" from a number. */
function* jsonOf(columns: readonly Column[]): Generator<string> {
  yield "{";
  for (const [j, column] of columns.entries()) {
    const cells =
      column.kind === "number" ? [...column.values] : Array.from(column.codes, (code) => column.texts[code] ?? null);
    yield `${j > 0 ? "," : ""}\n${JSON.stringify(column.name)}: ${JSON.stringify(cells)}`;
  }
  yield "\n}\n";
}

function saveDta(columns: readonly Column[], rows: number, path: string): string[] {
  const names = stataNamesOf(columns.map(({ name }) => name));
  const renamed = columns.map((column, j) =>
    names[j] === column.name ? column : { ...column, name: names[j], label: column.label ?? column.name },
  );
  writeAtomically(path, dtaOf(renamed, rows));
  const changes = columns.flatMap(({ name }, j) => (names[j] === name ? [] : `${name} as ${names[j]}`));
  return changes.length > 0 ? [`Stata does not allow some names, which were changed: ${listSome(changes)}.`] : [];
}

/** Writes the format that the name's ending promises, or else CSV. Gives notes for the user. */
export function saveTable(table: Table, path: string): string[] {
  const format = tableFileFormat(path);
  const columns = (): Column[] => table.schema.fields.map(({ name }) => columnOf(table, name));
  if (format === "dta") return saveDta(columns(), table.numRows, path);
  if (format === "json") writeAtomically(path, jsonOf(columns()));
  else writeAtomically(path, format === "csv" ? csvOf(table) : tableToIPC(table, format));
  return [];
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
