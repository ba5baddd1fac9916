// What the reader of each file format takes and gives.
import type { ProgressListener } from "../input/progress.js";
import type { ByteSource } from "./containers/source.js";
import type { DecimalMark } from "./number-text.js";
import type { Column } from "./table.js";

export interface ColumnOptions {
  /** "text" keeps the cells as they are written. "number" converts even those that look like ids. "id" converts them only if no two are merged, as 1.1 and 1.10 would be. */
  readonly type?: "number" | "text" | "id";
  /** This column's own codes and words for a missing value. Readers apply only the words. */
  readonly missing?: readonly (string | number)[];
}

/** A column of fixed-width text: the characters from `start` up to but not including `end`, counting from 0. */
export interface FixedWidthField {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** What the user states about a file. Each reader uses the options that apply to its format, and infers the rest. */
export interface ReadOptions {
  /** For files that do not state their own. */
  readonly encoding?: string;
  /** The sheet of a workbook, or the data set, data frame or record type among several, by name or counting from 1. */
  readonly sheet?: string | number;
  /** The files of a zip archive to read. Several are stacked. */
  readonly zipMembers?: readonly string[];
  /** The path of a text file's DDI codebook, if it is not beside it under the same name. */
  readonly codebook?: string;
  /** The line of the column names, counting from 1. With 0 there is none, and `columnNames` gives them. */
  readonly headerLine?: number;
  readonly columnNames?: readonly string[];
  /** One character. A space stands for any run of blanks. */
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  /** These replace the usual words for a missing value, such as NA. */
  readonly missingWords?: readonly (string | number)[];
  /** If there are any, text is read as fixed-width. */
  readonly fields?: readonly FixedWidthField[];
  /** Given all of the file's column names, returns a lookup of each column's options. */
  readonly columnOptions?: (names: readonly string[]) => (name: string) => ColumnOptions | undefined;
  /** The most that a large file is read on (default 1). */
  readonly threads?: number;
  readonly onProgress?: ProgressListener;
}

/** The label of every reader's progress. */
export const READING = "Reading the survey";

export interface ReadRequest extends ReadOptions, ByteSource {
  /** Whether a column is needed. The others are skipped, and cost no memory. */
  readonly wanted: (name: string) => boolean;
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
  /** The files on disk that were read, if the one that was named may not be all. */
  readonly files?: readonly string[];
  /** Those of an archive's members that were read as data. */
  readonly zipMembers?: readonly string[];
}
