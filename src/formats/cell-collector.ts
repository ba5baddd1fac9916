import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import type { DecimalMark } from "./number-text.js";
import { watchReadingMemory } from "./reading-memory.js";
import type { Column } from "./table.js";
import type { MissingTest } from "./text-column.js";
import { decodeRaw, tooManyCells, trimRaw } from "./text-stream.js";

/** A whole number of up to 15 digits and these powers are exact doubles, so their quotient is correctly rounded. */
export const EXACT_DIGITS = 15;
export const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, k) => Number(`1e${k}`));

const PLAIN_NUMBER = {
  ".": /^[+-]?(?:(?:0|[1-9]\d{0,14})(?:\.\d*)?|\.\d+)(?:e[+-]?\d\d?)?$/i,
  ",": /^[+-]?(?:(?:0|[1-9]\d{0,14})(?:,\d+)?|,\d+)(?:e[+-]?\d\d?)?$/i,
  none: /^[+-]?(?:0|[1-9]\d{0,14})$/,
} as const;

/** The value of an unambiguous number: no thousands separator, no leading zero, and at most 15 whole digits. Otherwise NaN. */
export function plainNumber(text: string, decimal: DecimalMark | undefined): number {
  if (!PLAIN_NUMBER[decimal ?? "none"].test(text)) return Number.NaN;
  return Number(decimal === "," ? text.replace(",", ".") : text);
}

export interface CellRules {
  readonly name: string;
  /** Without it, only whole numbers are plain. */
  readonly decimal: DecimalMark | undefined;
  readonly isMissing: MissingTest;
  /** Whether to keep the cells as text, and infer their type once all are read. */
  readonly keepsText: boolean;
}

/** Gathers one column of a text file: plain numbers as they come, or else each distinct text once. */
export class CellCollector {
  /** Numbers, or the codes of texts. NaN is missing. */
  values = new Float64Array(0);
  /** Text was found after cells had been converted to numbers, so the column must be read again as text. */
  needsRereading = false;
  private readonly codes = new Map<string, number>();
  private readonly texts: string[] = [];

  constructor(readonly rules: CellRules) {}

  reserve(rows: number): void {
    const values = new Float64Array(rows);
    values.set(this.values);
    this.values = values;
  }

  set(row: number, raw: string): void {
    const { keepsText, decimal } = this.rules;
    const value = keepsText ? Number.NaN : plainNumber(trimRaw(raw), decimal);
    this.values[row] = Number.isNaN(value) && !this.needsRereading ? (this.codes.get(raw) ?? this.addText(raw)) : value;
  }

  private addText(raw: string): number {
    if (this.codes.size >= LIMITS.distinctTexts) {
      throw new InputError(
        `Column "${this.rules.name}" has more than ${LIMITS.distinctTexts.toLocaleString("en-US")} different texts, the limit. Save it as plain numbers, or leave it out.`,
      );
    }
    const text = decodeRaw(trimRaw(raw)).trim();
    const code = this.rules.isMissing(text) ? Number.NaN : this.texts.push(text) - 1;
    if (!Number.isNaN(code) && !this.rules.keepsText) this.needsRereading = true;
    this.codes.set(raw, code);
    return code;
  }

  rawTexts(): Iterable<string> {
    return this.codes.keys();
  }

  column(rows: number): Column {
    const { name, keepsText } = this.rules;
    const values = this.values.subarray(0, rows);
    if (!keepsText) return { kind: "number", name, values };
    // Cells that differ only in their blanks are one text.
    const known = new Map<string, number>();
    const merged = this.texts.map((text) => known.get(text) ?? known.set(text, known.size).size - 1);
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++) codes[row] = Number.isNaN(values[row]) ? -1 : merged[values[row]];
    return { kind: "text", name, codes, texts: [...known.keys()] };
  }
}

/** The rows of a text file as they arrive. `collectors` has one entry a column, undefined where it is not wanted. */
export class RowCollector {
  rows = 0;
  /** Empty rows between rows of data. Those at the end of the file are not counted. */
  skipped = 0;
  private pendingEmpty = 0;
  private capacity = 0;
  private readonly columns: number;

  constructor(
    readonly fileName: string,
    readonly collectors: readonly (CellCollector | undefined)[],
    private readonly expectedRows: number,
  ) {
    this.columns = collectors.filter(Boolean).length;
  }

  /** Allocates the next row, and returns its index. */
  open(): number {
    if (this.rows < this.capacity) return this.rows;
    const wanted = this.collectors.filter((collector) => collector !== undefined);
    const most = Math.floor(LIMITS.surveyCells / Math.max(wanted.length, 1));
    if (this.rows >= most) throw tooManyCells(this.fileName);
    this.capacity = Math.min(most, Math.max(this.expectedRows, 2 * this.capacity, 16));
    for (const collector of wanted) collector.reserve(this.capacity);
    return this.rows;
  }

  close(): void {
    if (++this.rows % 1024 === 0) watchReadingMemory(this.fileName, this.rows - 1024, this.rows, this.columns);
    this.skipped += this.pendingEmpty;
    this.pendingEmpty = 0;
  }

  skipEmpty(): void {
    this.pendingEmpty++;
  }

  add(cells: readonly string[]): void {
    const row = this.open();
    for (let j = 0; j < this.collectors.length; j++) this.collectors[j]?.set(row, cells[j]);
    this.close();
  }
}
