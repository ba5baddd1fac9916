// What the reader of each file format takes and gives.
import type { Column } from "./table.js";

export interface ReadRequest {
  readonly path: string;
  /** Whether a column is needed. The others are skipped, and cost no memory. */
  readonly wanted: (name: string) => boolean;
  /** The schema's `encoding`, for files that do not state theirs. */
  readonly encoding?: string;
  /** The schema's `sheet`, for workbooks. */
  readonly sheet?: string | number;
}

export interface FileContents {
  /** Such as "CSV" or "Stata 118". */
  readonly format: string;
  readonly rows: number;
  /** Every column of the file, in order. */
  readonly names: readonly string[];
  /** The wanted columns. */
  readonly columns: readonly Column[];
  /** What the user should know about how the file was read. */
  readonly notes: readonly string[];
}
