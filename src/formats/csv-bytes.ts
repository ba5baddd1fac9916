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
  const text = bytes.toString("latin1");
  let at = 0;
  while (at < bytes.length) {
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
          else cells.set(row, text.slice(start, end));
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
