import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Table } from "apache-arrow";
import Papa from "papaparse";
import { displayPath, requireFile } from "../input/files.js";
import type { Placed } from "../input/place.js";
import { columnFromCells, withAnswersAsNumbers } from "./readers/text-column.js";
import type { SurveySchema } from "./schema.js";
import { columnOf, tableOf } from "./table.js";

/** A survey in memory, with its schema's missing codes, labels and joins applied. */
export interface Survey {
  /** How messages call it: the file's path, or "the table". */
  readonly name: string;
  readonly table: Table;
  /** Every column that the survey offers, read or not. */
  readonly names: readonly string[];
  /** SHA-256 of the file's bytes, or of the files' when there are several. A table has none. */
  readonly sha256?: string;
  /** What the user should know about how it was read. */
  readonly notes: readonly string[];
}

export interface SurveyRequest {
  /** A path, or a table from the library's user. */
  readonly source: string | Table;
  readonly schema?: Placed<SurveySchema>;
  /** Words that may name a column, in any letter case. Without it, all columns are read. */
  readonly wanted?: readonly string[];
}

export async function loadSurvey({ source, wanted }: SurveyRequest): Promise<Survey> {
  const words = wanted && new Set(wanted.map((word) => word.toLowerCase()));
  const isWanted = (name: string): boolean => words?.has(name.toLowerCase()) ?? true;
  if (typeof source !== "string") {
    const names = source.schema.fields.map((field) => field.name);
    const columns = names.filter(isWanted).map((name) => withAnswersAsNumbers(columnOf(source, name)));
    return { name: "the table", table: tableOf(columns, source.numRows), names, notes: [] };
  }
  requireFile(source);
  const bytes = readFileSync(source);
  const [names, ...rows] = Papa.parse<string[]>(bytes.toString("utf8"), { skipEmptyLines: true }).data;
  const columns = names.flatMap((name, j) =>
    isWanted(name)
      ? [
          columnFromCells(
            name,
            rows.map((row) => row[j]),
          ),
        ]
      : [],
  );
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  return { name: displayPath(source), table: tableOf(columns, rows.length), names, sha256, notes: [] };
}
