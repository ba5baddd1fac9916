// From a sheet's XML to rows of cells.
import { dateText } from "../binary/dates.js";
import type { BinaryFile } from "../binary/file.js";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../cell-collector.js";
import { unescaped, visitXml, type XmlAttributes } from "../xml.js";
import { DAY_OF_1904_SYSTEM, type Workbook, type Worksheet } from "./workbook.js";

/** `error` is such as `#DIV/0!`, or empty for a formula whose result was never stored. */
export type SheetCell = number | string | boolean | { readonly error: string };

/** A row that has at least one cell which is not empty. */
export interface SheetRow {
  /** As Excel shows it. */
  readonly line: number;
  /** By column, from 0. */
  readonly cells: ReadonlyMap<number, SheetCell>;
  readonly isHidden: boolean;
  readonly hasFormula: boolean;
}

export interface RowVisitor {
  row(row: SheetRow): void;
  /** A range such as `A2:A5`. These come after the rows. */
  merged?(range: string): void;
  isDone?(): boolean;
}

const [MINUS, POINT, ZERO] = [45, 46, 48];
const MAX_COLUMNS = 16_384;

/** 0 for `A1`, 26 for `AA1`. */
export function columnIndexOf(address: string): number {
  let column = 0;
  for (let i = 0; i < address.length && address.charCodeAt(i) >= 65; i++)
    column = 26 * column + (address.charCodeAt(i) & 31);
  return column - 1;
}

export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** Like `Number`, but faster for short decimals. Up to 15 digits and their power of ten are exact, so both agree. */
function parseNumber(text: string): number {
  if (text.length > EXACT_DIGITS) return Number(text);
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let places = 0;
  for (let i = first; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if (code === POINT && places === 0 && i < text.length - 1) places = text.length - 1 - i;
    else return Number(text);
  }
  return text.length === first ? Number(text) : (first ? -digits : digits) / POWERS_OF_TEN[places];
}

/** Undefined for an empty cell, and NaN for one that is invalid. */
function cellOf(
  { texts, dateScales }: Workbook,
  { t: type = "n", s: style }: XmlAttributes,
  stored: string,
  isFormula: boolean,
): SheetCell | undefined {
  if (type === "str" || type === "inlineStr") return unescaped(stored).trim() || undefined;
  if (stored.trim() === "") return isFormula ? { error: "" } : undefined;
  if (type === "s") return Number(stored) in texts ? texts[Number(stored)].trim() || undefined : Number.NaN;
  if (type === "b") return stored === "1" || stored === "true";
  if (type === "e") return { error: stored };
  if (type === "d") return stored.replace(/(T00:00:00)?(\.0+)?Z?$/, "").replace("T", " ");
  const value = parseNumber(stored);
  const dateScale = dateScales[style === undefined ? 0 : Number(style)];
  if (!dateScale || Number.isNaN(value)) return value;
  // Excel counts a 29 February 1900 that did not exist.
  const isEarly = value < 60 && dateScale.kind !== "time" && dateScale.epochDay !== DAY_OF_1904_SYSTEM;
  return dateText(isEarly ? value + 1 : value, dateScale);
}

export async function visitRows(
  file: BinaryFile,
  workbook: Workbook,
  sheet: Worksheet,
  visitor: RowVisitor,
): Promise<void> {
  let row = { line: 0, cells: new Map<number, SheetCell>(), isHidden: false, hasFormula: false };
  let column = -1;
  let cell: XmlAttributes = {};
  let stored = "";
  let inline: string | undefined;
  let isFormula = false;
  let isPhonetic = false;
  let isInSheetData = false;

  function closeCell(): void {
    column = cell.r ? columnIndexOf(cell.r) : column + 1;
    // A cell may have both an inline string and a value. Its type says which counts, unless that one is absent.
    const isInline = inline !== undefined && (cell.t === "inlineStr" || stored === "");
    const value = isInline
      ? cellOf(workbook, { t: "inlineStr" }, inline ?? "", isFormula)
      : cellOf(workbook, cell, stored, isFormula);
    if (!(column >= 0 && column < MAX_COLUMNS) || Number.isNaN(value)) {
      throw file.damaged(`row ${row.line} of "${sheet.name}" has an invalid cell`);
    }
    if (value !== undefined) row.cells.set(column, value);
    row.hasFormula ||= isFormula;
  }

  await visitXml(file, sheet.entry, {
    open(tag: string, attributes: () => XmlAttributes): void {
      if (tag === "v") return;
      if (tag === "c") {
        cell = attributes();
        stored = "";
        inline = undefined;
        isFormula = false;
      } else if (tag === "f") isFormula = true;
      else if (tag === "rPh") isPhonetic = true;
      else if (tag === "mergeCell") visitor.merged?.(attributes().ref ?? "");
      else if (tag === "sheetData") isInSheetData = true;
      else if (tag === "row" && isInSheetData) {
        const { r: address, hidden } = attributes();
        const line = Number(address ?? row.line + 1);
        if (!(line > row.line)) throw file.damaged(`the rows of "${sheet.name}" are out of order`);
        row = { line, cells: new Map(), isHidden: hidden === "1" || hidden === "true", hasFormula: false };
        column = -1;
      }
    },
    close(tag: string, text: string): void {
      if (!isInSheetData) return;
      if (tag === "v") stored = text;
      else if (tag === "c") closeCell();
      else if (tag === "t" && !isPhonetic) inline = (inline ?? "") + text;
      else if (tag === "row" && row.cells.size > 0) visitor.row(row);
      else if (tag === "rPh") isPhonetic = false;
      else if (tag === "sheetData") isInSheetData = false;
    },
    isDone: visitor.isDone,
  });
}
