// What every binary reader checks before it allocates, and how it returns its columns.
import { displayPath } from "../../input/files.js";
import { LIMITS } from "../../input/limits.js";
import { count, listSome } from "../../input/phrases.js";
import type { FileContents, ReadRequest } from "../reader.js";
import { requireMemoryToRead } from "../reading-memory.js";
import type { ColumnBuilder } from "./column-builder.js";
import type { FileFaults } from "./file.js";

export function checkColumnCount(file: FileFaults, columns: number): void {
  if (!(columns >= 1)) throw file.fault("The file has no columns. Export it again with the survey's variables.");
  if (columns > LIMITS.surveyColumns) {
    throw file.fault(
      `The file states more than ${count(LIMITS.surveyColumns, "column")}, the limit. Unless it is corrupt, export fewer.`,
    );
  }
}

/** `columns` counts only those that are read. */
export function checkRowCount(file: FileFaults, rows: number, columns: number): void {
  if (!(rows >= 0)) throw file.damaged("it states no valid number of rows");
  if (rows > LIMITS.surveyRows) {
    throw file.fault(
      `The file states more than ${count(LIMITS.surveyRows, "row")}, the limit. Unless it is corrupt, export a sample.`,
    );
  }
  if (rows * columns > LIMITS.surveyCells) {
    throw file.fault(
      `${count(rows, "row")} of ${count(columns, "column")} are more than ${count(LIMITS.surveyCells, "cell")}, the limit. Export fewer rows or columns.`,
    );
  }
}

/** For the rows that a file states, before memory is taken for them. */
export function checkRowsToRead(file: FileFaults, rows: number, columns: number): void {
  checkRowCount(file, rows, columns);
  requireMemoryToRead(displayPath(file.path), rows, columns);
}

/** The variables to read. A repeated name is refused, since a formula could mean either. */
export function wantedVariables<Variable extends { readonly name: string }>(
  file: FileFaults,
  variables: readonly Variable[],
  request: ReadRequest,
): Variable[] {
  checkColumnCount(file, variables.length);
  const wanted = variables.filter(({ name }) => request.wanted(name));
  const seen = new Set<string>();
  for (const { name } of wanted) {
    if (seen.has(name)) throw file.fault(`Two columns are named "${name}". Rename or remove one of them.`);
    seen.add(name);
  }
  return wanted;
}

export function finishContents(
  format: string,
  rows: number,
  variables: readonly { readonly name: string }[],
  builders: readonly ColumnBuilder[],
  notes: readonly string[],
): FileContents {
  return {
    format,
    rows,
    names: variables.map(({ name }) => name),
    columns: builders.map((builder) => builder.finish(rows)),
    notes,
  };
}

/** The note for columns of lists, records or bytes, which cannot be read. */
export function unsupportedColumnNotes(names: readonly string[]): string[] {
  return names.length > 0
    ? [`Columns that hold neither numbers, text nor dates were left out: ${listSome(names)}.`]
    : [];
}
