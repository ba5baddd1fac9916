// From a sheet's XML to rows of cells.
import { calendarText } from "../binary/calendar.js";
import type { BinaryFile } from "../binary/file.js";
import { DAY_OF_1904_SYSTEM, type Sheet, type Workbook } from "./workbook.js";
import { attribute, unescaped, visitXml } from "./xml.js";

/** `error` is such as `#DIV/0!`, or empty for a formula whose result was never stored. */
export type Cell = number | string | boolean | { readonly error: string };

/** A row that has at least one cell which is not empty. */
export interface Row {
  /** As Excel shows it. */
  readonly line: number;
  /** By column, from 0. */
  readonly cells: ReadonlyMap<number, Cell>;
  readonly isHidden: boolean;
  readonly hasFormula: boolean;
}

export interface RowVisitor {
  row(row: Row): void;
  /** A range such as `A2:A5`. These come after the rows. */
  merged?(range: string): void;
  isDone?(): boolean;
}

const MOST_COLUMNS = 16_384;
const [addressIn, typeIn, styleIn, hiddenIn, rangeIn] = ["r", "t", "s", "hidden", "ref"].map(attribute);

/** 0 for `A1`, 26 for `AA1`. */
export function columnAt(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + (address.charCodeAt(i) & 31);
  return column - 1;
}

export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** Undefined for an empty cell, and NaN for one that makes no sense. */
function cellOf(
  { texts, calendars }: Workbook,
  attributes: string,
  stored: string,
  isFormula: boolean,
): Cell | undefined {
  const type = typeIn(attributes) ?? "n";
  if (type === "str" || type === "inlineStr") return unescaped(stored).trim() || undefined;
  if (stored.trim() === "") return isFormula ? { error: "" } : undefined;
  if (type === "s") return Number(stored) in texts ? texts[Number(stored)].trim() || undefined : Number.NaN;
  if (type === "b") return stored === "1" || stored === "true";
  if (type === "e") return { error: stored };
  if (type === "d") return stored.replace(/(T00:00:00)?(\.0+)?Z?$/, "").replace("T", " ");
  const value = Number(stored);
  const calendar = calendars[Number(styleIn(attributes) ?? 0)];
  if (!calendar || Number.isNaN(value)) return value;
  // Excel counts a 29 February 1900 that never was.
  const isEarly = value < 60 && calendar.shows !== "time" && calendar.epochDay !== DAY_OF_1904_SYSTEM;
  return calendarText(isEarly ? value + 1 : value, calendar);
}

export async function visitRows(
  file: BinaryFile,
  workbook: Workbook,
  sheet: Sheet,
  visitor: RowVisitor,
): Promise<void> {
  let row = { line: 0, cells: new Map<number, Cell>(), isHidden: false, hasFormula: false };
  let column = -1;
  let cell = { attributes: "", stored: "", isFormula: false };
  let isPhonetic = false;
  let isAmongRows = false;

  function closeCell(): void {
    const address = addressIn(cell.attributes);
    column = address ? columnAt(address) : column + 1;
    const value = cellOf(workbook, cell.attributes, cell.stored, cell.isFormula);
    if (!(column >= 0 && column < MOST_COLUMNS) || Number.isNaN(value)) {
      throw file.damaged(`row ${row.line} of "${sheet.name}" has an invalid cell`);
    }
    if (value !== undefined) row.cells.set(column, value);
    row.hasFormula ||= cell.isFormula;
  }

  await visitXml(file, sheet.entry, {
    open(tag: string, attributes: string, text: string): void {
      if (tag === "c") cell = { attributes, stored: "", isFormula: false };
      else if (tag === "v") cell.stored = text;
      else if (tag === "t" && !isPhonetic) cell.stored += text;
      else if (tag === "f") cell.isFormula = true;
      else if (tag === "rPh") isPhonetic = true;
      else if (tag === "mergeCell") visitor.merged?.(rangeIn(attributes) ?? "");
      else if (tag === "sheetData") isAmongRows = true;
      else if (tag === "row" && isAmongRows) {
        const line = Number(addressIn(attributes) ?? row.line + 1);
        if (!(line > row.line)) throw file.damaged(`the rows of "${sheet.name}" are out of order`);
        row = { line, cells: new Map(), isHidden: /^(1|true)$/.test(hiddenIn(attributes) ?? ""), hasFormula: false };
        column = -1;
      }
    },
    close(tag: string): void {
      if (!isAmongRows) return;
      if (tag === "c") closeCell();
      else if (tag === "row" && row.cells.size > 0) visitor.row(row);
      else if (tag === "rPh") isPhonetic = false;
      else if (tag === "sheetData") isAmongRows = false;
    },
    isDone: visitor.isDone,
  });
  if (isAmongRows && !visitor.isDone?.()) throw file.damaged(`the sheet "${sheet.name}" ends among its rows`);
}
