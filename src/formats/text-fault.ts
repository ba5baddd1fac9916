import { count, listRows, listSome } from "../input/phrases.js";
import { type DecimalMark, hasAmbiguousSeparator, idsEqualAsNumbers, isLongInteger, numberIn } from "./number-text.js";
import type { TextColumn } from "./table.js";
import { decimalMarkOf, yesNoValue } from "./text-column.js";

/** A user's text in a message, cut short if it is long. */
export function quoted(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

/** The rows, counting from 1, whose text passes a test. */
function rowsWhere({ codes, texts }: TextColumn, test: (text: string) => boolean): number[] {
  const passes = texts.map(test);
  const rows: number[] = [];
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0 && passes[codes[row]]) rows.push(row + 1);
  return rows;
}

/** Why a column whose every text is a number was still kept as text. */
function whyKeptAsText(column: TextColumn): string {
  const { name, texts } = column;
  const declare = `If these are quantities, give ${name} "type: number" under columns in the schema.`;
  const long = texts.find(isLongInteger);
  if (long) return `holds ids such as ${long}, too long for a number to hold exactly. ${declare}`;
  const ids = idsEqualAsNumbers(texts);
  if (ids) return `holds ids such as ${ids.join(" and ")}, which would be merged as numbers. ${declare}`;
  const ambiguous = decimalMarkOf(texts) ? undefined : texts.find(hasAmbiguousSeparator);
  if (ambiguous === undefined)
    return `is held as text, by its file, as an id, or by the schema's type or decimal. ${declare}`;
  const [row] = rowsWhere(column, (text) => text === ambiguous);
  const reading = (mark: DecimalMark): string => `decimal: "${mark}" to read ${numberIn(ambiguous, mark)}`;
  return `is ambiguous: ${quoted(ambiguous)} (row ${row}) may have a decimal mark or a thousands separator. In the schema, set ${reading(".")}, or ${reading(",")}.`;
}

/** What keeps a column from being numbers, or undefined if it is plainly a column of words. */
export function obstacleToNumbers(column: TextColumn): string | undefined {
  const readings = [
    { kind: "numbers", fits: (text: string): boolean => !Number.isNaN(numberIn(text, ".")) },
    { kind: "numbers", fits: (text: string): boolean => !Number.isNaN(numberIn(text, ",")) },
    { kind: "yes and no", fits: (text: string): boolean => yesNoValue(text) >= 0 },
  ];
  if (column.texts.length > 0 && !readings.some(({ fits }) => column.texts.some(fits))) return undefined;
  const { kind, fits, rows } = readings
    .map((reading) => ({ ...reading, rows: rowsWhere(column, (text) => !reading.fits(text)) }))
    .reduce((best, next) => (next.rows.length < best.rows.length ? next : best));
  if (rows.length === 0) return whyKeptAsText(column);
  const others = column.texts.filter((text) => !fits(text));
  const remedy = others.every((text) => !Number.isNaN(numberIn(text, ".")) || !Number.isNaN(numberIn(text, ",")))
    ? "Write all its numbers with the same decimal mark."
    : `Correct the cells or, if they mean a missing value, list them in the schema under columns.${column.name}.missing.`;
  const heading = rows.length === 1 && rows[0] === 1 ? " If row 1 holds units or labels, delete it." : "";
  return `has other text among its ${kind} in ${count(rows.length, "row")}: ${listSome(others.map(quoted), 5)} (${listRows(rows)}). ${remedy}${heading}`;
}

/** The message for a formula that uses a column of text as a number. Rows count from 1, not counting the header. */
export function whyNotNumeric(column: TextColumn, surveyName: string): string {
  const { name, texts } = column;
  const obstacle =
    obstacleToNumbers(column) ??
    `holds text, not numbers: ${listSome(texts.map(quoted), 5)} (${listRows(rowsWhere(column, () => true))}). Compare it with one of its values, as in ${name} == ${quoted(texts[0])}, or save it as plain numbers.`;
  return `${surveyName}: column "${name}" ${obstacle}`;
}
