// From cells of text to a column of numbers, or of text if they are not all numbers.

import {
  type DecimalMark,
  hasAmbiguousSeparator,
  hasLeadingZero,
  idsEqualAsNumbers,
  impliedDecimalMark,
  isLongInteger,
  numberIn,
} from "./number-text.js";
import type { Column, NumberColumn, TextColumn } from "./table.js";

/** Blanks, and the marks that R, Stata, SAS, SPSS, pandas, Excel and databases write for a missing value. */
const USUAL_MISSING = /^(?:|na|n\/a|n\.a\.|<na>|nan|null|\\n|\.[a-z_]?|#n\/a|#null!)$/i;

export type MissingTest = (text: string) => boolean;

/** A blank is always missing. `words` take the place of the usual ones, and match in any letter case. */
export function missingTest(words?: readonly (string | number)[]): MissingTest {
  if (!words) return (text) => USUAL_MISSING.test(text);
  if (words.length === 0) return (text) => text === "";
  const known = new Set(["", ...words.map((word) => String(word).trim().toLowerCase())]);
  return (text) => known.has(text.toLowerCase());
}

/** The column with each text replaced; texts that become equal are merged, and `undefined` is missing. */
export function mapTexts(column: TextColumn, convert: (text: string) => string | undefined): TextColumn {
  const converted = column.texts.map(convert);
  if (converted.every((text, code) => text === column.texts[code])) return column;
  const known = new Map<string, number>();
  const recoded = converted.map((text) => {
    if (text === undefined) return -1;
    if (!known.has(text)) known.set(text, known.size);
    return known.get(text) as number;
  });
  return { ...column, codes: column.codes.map((code) => (code < 0 ? -1 : recoded[code])), texts: [...known.keys()] };
}

/** The column with `numbers[code]` in place of each text. */
function withNumbers({ name, label, codes }: TextColumn, numbers: readonly number[]): NumberColumn {
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? Number.NaN : numbers[codes[row]];
  return { kind: "number", name, label, values };
}

const YES_NO_WORDS = [
  ["no", "yes"],
  ["false", "true"],
] as const;

/** 1 for yes or true, 0 for no or false, and otherwise -1. */
export function yesNoValue(text: string): number {
  const word = text.trim().toLowerCase();
  return Math.max(...YES_NO_WORDS.map((pair) => (pair as readonly string[]).indexOf(word)));
}

/** A column of yes/no or true/false as 1/0, labelled so that it still equals its words. Any other is left as it is. */
export function withYesNoAsNumbers(column: Column): Column {
  if (column.kind === "number" || column.texts.length === 0) return column;
  if (!column.texts.every((text) => yesNoValue(text) >= 0)) return column;
  const words = column.texts.map((text) => text.trim().toLowerCase());
  const pairs = YES_NO_WORDS.filter((pair) => pair.some((word) => words.includes(word)));
  const valueLabels = pairs.flatMap((pair) => pair.map((word, code) => [word, code] as const));
  return { ...withNumbers(column, words.map(yesNoValue)), valueLabels };
}

/** The one decimal mark that some of the texts imply and none contradicts. */
export function decimalMarkOf(texts: readonly string[]): DecimalMark | undefined {
  const marks = new Set(texts.map(impliedDecimalMark));
  if (marks.has(".") === marks.has(",")) return undefined;
  return marks.has(".") ? "." : ",";
}

/** Whether every text is a number with one of the decimal marks. */
export function areNumbers(texts: readonly string[]): boolean {
  return ([".", ","] as const).some((mark) => texts.every((text) => !Number.isNaN(numberIn(text, mark))));
}

export interface NumberOptions {
  /** The decimal mark that the schema states. */
  readonly decimal?: DecimalMark;
  /** The mark for a column that does not show its own, such as one that holds only 1,234 and 56. */
  readonly likelyDecimal?: DecimalMark;
  /** The schema says that these are numbers, so even those that look like ids are converted. */
  readonly isDeclared?: boolean;
  /** The column identifies something, so two spellings of one number must stay apart. */
  readonly isId?: boolean;
}

/** The column as numbers, if every text is unambiguously a number and no two ids would be merged. */
export function asNumbers(column: TextColumn, reading: NumberOptions = {}): Column {
  const { texts } = column;
  if (!areNumbers(texts)) return column;
  if (!reading.isDeclared && (texts.some(isLongInteger) || idsEqualAsNumbers(texts))) return column;
  const mark =
    reading.decimal ?? decimalMarkOf(texts) ?? (texts.some(hasAmbiguousSeparator) ? reading.likelyDecimal : ".");
  if (mark === undefined) return column;
  const numbers = texts.map((text) => numberIn(text, mark));
  if (reading.isId && new Set(numbers).size < numbers.length) return column;
  return numbers.some(Number.isNaN) ? column : withNumbers(column, numbers);
}

/** A column from a spreadsheet's cells. A cell of text counts as a number if it is unambiguous. */
export function columnFromCells(
  name: string,
  cells: readonly (string | number | boolean | null | undefined)[],
): Column {
  const isMissing = missingTest();
  const known = new Map<string, number>();
  const codes = Int32Array.from(cells, (cell) => {
    const text = String(cell ?? "").trim();
    if (isMissing(text)) return -1;
    if (!known.has(text)) known.set(text, known.size);
    return known.get(text) as number;
  });
  const column: TextColumn = { kind: "text", name, codes, texts: [...known.keys()] };
  const hasAmbiguousText = cells.some((cell) => typeof cell === "string" && hasAmbiguousSeparator(cell.trim()));
  const hasFraction = cells.some((cell) => typeof cell === "number" && !Number.isInteger(cell));
  // Text such as 007 stays text, to keep its zeros.
  if ((hasAmbiguousText && hasFraction) || column.texts.some(hasLeadingZero)) return column;
  return withYesNoAsNumbers(asNumbers(column, { likelyDecimal: hasAmbiguousText ? undefined : "." }));
}
