// The fast path for ordinary rows: numbers go from bytes to doubles without becoming strings.
import { EXACT_DIGITS, POWERS_OF_TEN, type RowCollector } from "./cell-collector.js";
import type { Dialect } from "./csv-records.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./text-stream.js";

const [SPACE, QUOTE, MINUS, ZERO] = [32, 34, 45, 48];

/** The first position from `start` that is neither a blank nor a delimiter, or else the line's end. */
function afterEmptyCells(bytes: Buffer, start: number, delimiter: number): number {
  let at = start;
  while (bytes[at] === delimiter || (bytes[at] <= SPACE && !isLineEnd(bytes[at]))) at++;
  return at;
}

/** Whether a line holds quotes, and nothing else but blanks and delimiters. */
function hasOnlyQuotes(bytes: Buffer, start: number, delimiter: number): boolean {
  let at = start;
  while (bytes[at] === QUOTE) at = afterEmptyCells(bytes, at + 1, delimiter);
  return isLineEnd(bytes[at]);
}

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Whole numbers of up to this many digits fit 32 bits, and are gathered faster than doubles. */
const SHORT_DIGITS = 9;
/** 1, -1, 10, -10 and so on. */
const SIGNED_POWERS = Float64Array.from(
  { length: 2 * SHORT_DIGITS + 2 },
  (_, k) => (k & 1 ? -1 : 1) * POWERS_OF_TEN[k >> 1],
);

/** Adds rows from `start` for as long as their wanted cells are short plain numbers, and returns where the next begins. */
function scanShortNumbers(
  bytes: Buffer,
  start: number,
  delimiter: number,
  marks: Int32Array,
  rows: RowCollector,
): number {
  const { collectors } = rows;
  const last = collectors.length - 1;
  let lineStart = start;
  // A line that begins like this is not empty.
  while (lineStart < bytes.length && bytes[lineStart] > QUOTE && bytes[lineStart] !== delimiter) {
    const row = rows.open();
    let at = lineStart;
    let byte = 0;
    for (let j = 0; j <= last; j++) {
      const cells = collectors[j];
      if (cells === undefined) {
        do byte = bytes[at++];
        while (byte !== delimiter && byte !== QUOTE && byte > CARRIAGE_RETURN);
      } else {
        // No branch on the sign, which cannot be predicted.
        const isNegative = ((bytes[at] ^ MINUS) - 1) >>> 31;
        const first = (at + isNegative) | 0;
        let digits = 0;
        at = first;
        for (byte = bytes[at++]; (byte - ZERO) >>> 0 <= 9; byte = bytes[at++])
          digits = (Math.imul(digits, 10) + byte - ZERO) | 0;
        const whole = at - first - 1;
        let places = 0;
        if (byte === marks[j]) {
          for (byte = bytes[at++]; (byte - ZERO) >>> 0 <= 9; byte = bytes[at++])
            digits = (Math.imul(digits, 10) + byte - ZERO) | 0;
          places = at - first - whole - 2;
          if (places === 0) return lineStart;
        }
        if (whole + places > SHORT_DIGITS || (whole !== 1 && (whole === 0 || bytes[first] === ZERO))) return lineStart;
        cells.values[row] = digits / SIGNED_POWERS[2 * places + isNegative];
      }
      if (j < last && byte !== delimiter) return lineStart;
    }
    if (byte === CARRIAGE_RETURN && at < bytes.length && bytes[at] === LINE_FEED) at++;
    else if (byte !== LINE_FEED) return lineStart;
    rows.close();
    lineStart = at;
  }
  return lineStart;
}

/**
 * Adds the rows of a block that ends with a line end, and returns the position where it stopped. It stops, leaving
 * the rest to papaparse, at a row with too few or too many cells, or with a quote or a line end inside a cell.
 */
export function scanBytes(bytes: Buffer, dialect: Dialect, rows: RowCollector): number {
  const delimiter = dialect.delimiter.charCodeAt(0);
  const { collectors } = rows;
  const last = collectors.length - 1;
  // For each column, the byte of its decimal mark; -1 if it has none; -2 if it takes no numbers.
  const marks = Int32Array.from(collectors, (cells) => {
    if (!cells || cells.rules.keepsText) return -2;
    const mark = cells.rules.decimal?.charCodeAt(0) ?? -1;
    return mark === delimiter ? -1 : mark;
  });
  let text: string | undefined;
  // Rows of short numbers are tried for as long as most rows are such.
  let credit = collectors.every((cells) => !cells?.rules.keepsText) && delimiter !== MINUS ? 8 : 0;
  let at = 0;
  while (at < bytes.length) {
    if (credit > 0) {
      const before = rows.rows;
      at = scanShortNumbers(bytes, at, delimiter, marks, rows);
      credit += rows.rows - before - 2;
      if (at === bytes.length) break;
    }
    const lineStart = at;
    const content = afterEmptyCells(bytes, at, delimiter);
    if (isLineEnd(bytes[content])) {
      rows.skipEmpty();
      at = content;
    } else {
      if (hasOnlyQuotes(bytes, content, delimiter)) return lineStart;
      const row = rows.open();
      for (let j = 0; j <= last; j++) {
        const isQuoted = bytes[at] === QUOTE;
        const start = isQuoted ? ++at : at;
        const mark = marks[j];
        let byte = bytes[at];
        let value = Number.NaN;
        if (mark !== -2) {
          const isNegative = byte === MINUS && delimiter !== MINUS;
          if (isNegative) byte = bytes[++at];
          const first = at;
          let digits = 0;
          for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) digits = 10 * digits + (byte - ZERO);
          const whole = at - first;
          let places = 0;
          if (byte === mark) {
            for (byte = bytes[++at]; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at], places++) {
              digits = 10 * digits + (byte - ZERO);
            }
            if (places === 0) places = EXACT_DIGITS;
          }
          if (whole > 0 && whole + places <= EXACT_DIGITS && (whole === 1 || bytes[first] !== ZERO)) {
            value = (isNegative ? -digits : digits) / POWERS_OF_TEN[places];
          }
        }
        const numberEnd = at;
        const stop = isQuoted ? QUOTE : delimiter;
        while (byte !== stop && byte !== QUOTE && byte !== LINE_FEED && byte !== CARRIAGE_RETURN) byte = bytes[++at];
        const end = at;
        if (isQuoted !== (byte === QUOTE)) return lineStart;
        if (isQuoted) byte = bytes[++at];
        if (byte !== delimiter && (j < last || !isLineEnd(byte))) return lineStart;
        const cells = collectors[j];
        if (cells !== undefined) {
          if (start === end || (end === numberEnd && !Number.isNaN(value))) cells.values[row] = value;
          else {
            text ??= bytes.toString("latin1");
            cells.set(row, text.slice(start, end));
          }
        }
        if (j < last) at++;
      }
      for (let width = last + 1; bytes[at] === delimiter && width < dialect.maxCells; width++) at++;
      if (!isLineEnd(bytes[at])) return lineStart;
      rows.close();
    }
    at += bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
  }
  return at;
}
