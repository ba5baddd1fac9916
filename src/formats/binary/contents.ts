// What every binary reader checks before it allocates, and how it hands over its columns.
import { LIMITS } from "../../input/limits.js";
import { count, listSome } from "../../input/phrases.js";
import type { FileContents, ReadRequest } from "../reader.js";
import type { ColumnDraft } from "./draft.js";
import type { BinaryFile } from "./file.js";

export function checkColumnCount(file: BinaryFile, columns: number): void {
  if (!(columns >= 1)) throw file.fault("The file has no columns. Export it again with the survey's variables.");
  if (columns > LIMITS.surveyColumns) {
    throw file.fault(
      `The file states more than ${count(LIMITS.surveyColumns, "column")}, the limit. Unless it is corrupt, export fewer.`,
    );
  }
}

/** `columns` counts only those that are read. */
export function checkRowCount(file: BinaryFile, rows: number, columns: number): void {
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

/** The variables to read. A name that two of them bear is refused, since a formula could mean either. */
export function wantedOf<Variable extends { readonly name: string }>(
  file: BinaryFile,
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

export function contentsOf(
  format: string,
  rows: number,
  variables: readonly { readonly name: string }[],
  drafts: readonly ColumnDraft[],
  notes: readonly string[],
): FileContents {
  return {
    format,
    rows,
    names: variables.map(({ name }) => name),
    columns: drafts.map((draft) => draft.finish(rows)),
    notes,
  };
}

/** The note for columns of lists, records or bytes, which a survey's table has no place for. */
export function unreadNotes(names: readonly string[]): string[] {
  return names.length > 0
    ? [`Columns that hold neither numbers, text nor dates were left out: ${listSome(names)}.`]
    : [];
}
