import Papa from "papaparse";
import { trimRaw } from "./text-stream.js";

/** The delimiter of a file whose cells are separated by any run of blanks. */
export const BLANKS = " ";

export interface Dialect {
  readonly delimiter: string;
  /**
   * Some programs end every row with empty cells. More than the file's usual number is a fault: a stray delimiter
   * has pushed the row's cells into the wrong columns.
   */
  readonly maxCells: number;
}

/** Removes the blanks that would keep papaparse from seeing a quote, or would make empty cells. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === BLANKS) {
    return text.replace(/("[^"]*")|(^[ \t]+|[ \t]+$)|[ \t]+/gm, (_, quote, edge) => quote ?? (edge ? "" : BLANKS));
  }
  if (!text.includes(' "')) return text;
  const mark = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return text.replace(new RegExp(`(?<=^|${mark}) *("(?:[^"]*"")*[^"]*(?:"|$(?!\\n)))`, "gm"), "$1");
}

export interface Records {
  readonly rows: readonly string[][];
  /** The start of a row whose quote is still open where the text ends. */
  readonly rest: string;
  /** The first of `rows` that has text after a closing quote. */
  readonly faultyRow?: number;
}

/** Splits raw text, which ends with \n, into rows of cells. */
export function parseRecords(raw: string, delimiter: string, most = 0): Records {
  const text = withoutPadding(raw, delimiter);
  const parser = new Papa.Parser({ delimiter, newline: "\n", preview: most, fastMode: false });
  const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(text, 0, true);
  return { rows: data, rest: text.slice(meta.cursor), faultyRow: errors[0]?.row };
}

export function isFilled(cell: string): boolean {
  return trimRaw(cell) !== "";
}
