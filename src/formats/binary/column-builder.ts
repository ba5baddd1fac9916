import type { Labels } from "../../formula/bind.js";
import type { InputError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import { count } from "../../input/phrases.js";
import type { Column } from "../table.js";
import { TextCodes } from "../text-codes.js";
import { type DateScale, dateText } from "./dates.js";
import type { FileFaults } from "./file.js";
import type { TextFieldDecoder } from "./strings.js";

/** An integer too large for a double is kept as text, and its cell is (the text's code + 1) times this. */
const WIDE_INTEGER = 2 ** 54;

/** What a column's cells mean. */
export type CellType = "number" | "text" | DateScale;

/** A column while it is read. Every cell is a double: a number, a date, the code of a text, or NaN for missing. */
export class ColumnBuilder {
  values: Float64Array = new Float64Array(0);
  valueLabels?: Labels;
  private readonly codes = new TextCodes();

  constructor(
    private readonly file: FileFaults,
    readonly name: string,
    private readonly cellType: CellType,
    private readonly label?: string,
  ) {}

  /** Allocates at least `rows` cells. Capacity doubles, up to `expected`. */
  reserve(rows: number, expected = rows): void {
    if (rows <= this.values.length) return;
    const earlier = this.values;
    this.values = new Float64Array(Math.max(rows, Math.min(expected, 2 * earlier.length)));
    this.values.set(earlier);
  }

  /** Whether some cell is a text, or an integer that is kept as one. */
  get hasTexts(): boolean {
    return this.codes.size > 0;
  }

  /** The cell for a text. Empty text is missing. */
  text(text: string): number {
    if (text === "") return Number.NaN;
    return this.withinLimit(this.codes.codeOf(text));
  }

  /** The cell for a stored text. Visible ASCII characters followed by blanks need no decoding, and make no string. */
  textAt(bytes: Buffer, start: number, end: number, strings: TextFieldDecoder): number {
    let last = start;
    while (last < end && bytes[last] > 0x20 && bytes[last] < 0x7f) last++;
    let at = last;
    while (at < end && bytes[at] === 0x20) at++;
    if (at < end) return this.text(strings.decode(bytes.subarray(start, end)));
    return last > start ? this.withinLimit(this.codes.codeOfBytes(bytes, start, last)) : Number.NaN;
  }

  private withinLimit(code: number): number {
    if (code >= LIMITS.distinctTexts) throw this.tooManyTexts();
    return code;
  }

  tooManyTexts(): InputError {
    return this.file.fault(
      `Column "${this.name}" has more than ${count(LIMITS.distinctTexts, "different text")}, the limit. Save it as plain numbers, or leave it out.`,
    );
  }

  /** The cell for an integer of any size. One beyond 2^53 turns the column into text, so that no two ids merge. */
  integer(value: bigint): number {
    const rounded = Number(value);
    if (Number.isSafeInteger(rounded) || this.cellType !== "number") return rounded;
    return WIDE_INTEGER * (this.text(String(value)) + 1);
  }

  /** The cell for `digits` × 10^-scale, rounded once, as if it had been typed. */
  decimal(digits: bigint, scale: number): number {
    if (scale === 0) return this.integer(digits);
    const rounded = Number(digits);
    const isExact = Number.isSafeInteger(rounded) && scale > 0 && scale <= 15;
    return isExact ? rounded / 10 ** scale : Number(`${digits}e${-scale}`);
  }

  finish(rows: number): Column {
    const { name, cellType, valueLabels } = this;
    const label = this.label || undefined;
    const values = this.values.length === rows ? this.values : this.values.slice(0, rows);
    this.values = new Float64Array(0);
    if (cellType === "number" && this.codes.size === 0) {
      return { kind: "number", name, label, values, valueLabels: valueLabels?.length ? valueLabels : undefined };
    }
    const codeOf = (value: number): number => {
      if (cellType === "text") return value;
      if (cellType !== "number") return this.text(dateText(value, cellType));
      return value >= WIDE_INTEGER ? value / WIDE_INTEGER - 1 : this.text(String(value));
    };
    const codes = new Int32Array(rows);
    for (let row = 0; row < rows; row++) {
      const value = values[row];
      codes[row] = Number.isNaN(value) ? -1 : value === values[row - 1] ? codes[row - 1] : codeOf(value);
    }
    return lazyTextColumn(name, label, codes, this.codes.textMaker());
  }
}

/** Ids that only group rows never need their strings. */
function lazyTextColumn(
  name: string,
  label: string | undefined,
  codes: Int32Array,
  texts: () => readonly string[],
): Column {
  return {
    kind: "text",
    name,
    label,
    codes,
    get texts(): readonly string[] {
      return texts();
    },
  };
}
