// Surveys are Arrow tables. Labels travel in each field's metadata: `label`, and `value_labels` as JSON.
import {
  type Data,
  DataType,
  Dictionary,
  Field,
  Float64,
  Int32,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Table,
  Utf8,
  type Vector,
  vectorFromArray,
} from "apache-arrow";
import type { Labels } from "../formula/bind.js";

interface Described {
  readonly name: string;
  readonly label?: string;
}

/** Missing values are NaN. */
export interface NumberColumn extends Described {
  readonly kind: "number";
  readonly values: Float64Array;
  readonly valueLabels?: Labels;
}

/** Row i holds `texts[codes[i]]`; a missing value has the code -1. */
export interface TextColumn extends Described {
  readonly kind: "text";
  readonly codes: Int32Array;
  readonly texts: readonly string[];
}

export type Column = NumberColumn | TextColumn;

/** A column this long is likely to be read by several threads. */
const ROWS_TO_SHARE = 100_000;

/** Memory for a column that lasts as long as its survey. A long one is shared, so that threads need no copy. */
export function columnDoubles(rows: number): Float64Array {
  return new Float64Array(rows < ROWS_TO_SHARE ? new ArrayBuffer(8 * rows) : new SharedArrayBuffer(8 * rows));
}

/** The column at these rows, in their order. A negative row gives a missing value. */
export function pickRows(
  column: Column,
  rows: Int32Array,
  allocate = (length: number): Float64Array => new Float64Array(length),
): Column {
  if (column.kind === "text") return { ...column, codes: rows.map((row) => (row < 0 ? -1 : column.codes[row])) };
  const values = allocate(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i] < 0 ? Number.NaN : column.values[rows[i]];
  return { ...column, values };
}

/** Arrow's marks of the cells that are present: numbers other than NaN, and codes from 0. */
function validity(cells: Float64Array | Int32Array, length: number): { nullBitmap?: Uint8Array; nullCount: number } {
  const least = cells instanceof Int32Array ? 0 : Number.NEGATIVE_INFINITY;
  const nullBitmap = new Uint8Array(Math.ceil(length / 64) * 8);
  let nullCount = length;
  for (let row = 0; row < length; row++) {
    const isPresent = +(cells[row] >= least);
    nullBitmap[row >> 3] |= isPresent << (row & 7);
    nullCount -= isPresent;
  }
  return nullCount > 0 ? { nullBitmap, nullCount } : { nullCount };
}

function dataOf(column: Column, length: number): Data {
  if (column.kind === "number") {
    const data = column.values;
    const nulls = data.includes(Number.NaN) ? validity(data, length) : { nullCount: 0 };
    return makeData({ type: new Float64(), length, data, ...nulls });
  }
  return makeData({
    type: new Dictionary(new Utf8(), new Int32()),
    length,
    data: column.codes,
    dictionary: vectorFromArray(column.texts, new Utf8()),
    ...validity(column.codes, length),
  });
}

/** A table that shares the columns' memory. */
export function tableOf(columns: readonly Column[], length: number): Table {
  const children = columns.map((column) => dataOf(column, length));
  const fields = columns.map((column, j) => {
    const metadata = new Map<string, string>();
    if (column.label) metadata.set("label", column.label);
    if (column.kind === "number" && column.valueLabels) {
      metadata.set("value_labels", JSON.stringify(column.valueLabels));
    }
    return new Field(column.name, children[j].type, true, metadata);
  });
  return new Table(new RecordBatch(new Schema(fields), makeData({ type: new Struct(fields), length, children })));
}

/** True of our own tables; in others a null may hide any value. */
function nullsAreNaN(data: Data): boolean {
  if (data.nullCount === 0) return true;
  for (let row = 0; row < data.length; row++) if (!Number.isNaN(data.values[row]) && !data.getValid(row)) return false;
  return true;
}

/** Whether 64-bit integers, which are ids as a rule, would be rounded as doubles. */
function hasLongIntegers(vector: Vector, held: DataType): boolean {
  const isWide = DataType.isInt(held) ? held.bitWidth === 64 : DataType.isDecimal(held) && held.scale === 0;
  if (!isWide) return false;
  for (const value of vector) if (value !== null && !Number.isSafeInteger(Number(String(value)))) return true;
  return false;
}

function numbersOf(vector: Vector): Float64Array {
  const [only, ...others] = vector.data;
  const isPlain = only && others.length === 0 && DataType.isFloat(vector.type) && only.values instanceof Float64Array;
  if (isPlain && nullsAreNaN(only)) return only.values.subarray(0, vector.length);
  const unit = DataType.isDecimal(vector.type) ? 10 ** vector.type.scale : 1;
  const values = new Float64Array(vector.length);
  let row = 0;
  for (const value of vector) values[row++] = value === null ? Number.NaN : Number(value) / unit;
  return values;
}

function textsOf(vector: Vector): Pick<TextColumn, "codes" | "texts"> {
  const known = new Map<string, number>();
  const codeOf = (value: unknown): number => {
    const text = value === null ? "" : String(value);
    if (text !== "" && !known.has(text)) known.set(text, known.size);
    return known.get(text) ?? -1;
  };
  const codes = new Int32Array(vector.length);
  let row = 0;
  for (const chunk of vector.data) {
    // A dictionary's texts are decoded once, not once a row.
    const recoded = chunk.dictionary && Array.from(chunk.dictionary, codeOf);
    for (let i = 0; i < chunk.length; i++, row++) {
      codes[row] = !recoded ? codeOf(vector.get(row)) : chunk.getValid(i) ? recoded[Number(chunk.values[i])] : -1;
    }
  }
  return { codes, texts: [...known.keys()] };
}

/** One column of any Arrow table: numbers and booleans as doubles; all else, and integers too long for that, as text. */
export function columnOf(table: Table, name: string): Column {
  const index = table.schema.fields.findIndex((field) => field.name === name);
  const { type, metadata } = table.schema.fields[index];
  const vector = table.getChildAt(index) as Vector;
  const label = metadata.get("label");
  const held = DataType.isDictionary(type) ? type.dictionary : type;
  const isNumeric = [DataType.isInt, DataType.isFloat, DataType.isBool, DataType.isDecimal, DataType.isNull].some(
    (is) => is(held),
  );
  if (!isNumeric || hasLongIntegers(vector, held)) return { kind: "text", name, label, ...textsOf(vector) };
  const valueLabels = metadata.get("value_labels");
  return {
    kind: "number",
    name,
    label,
    values: numbersOf(vector),
    valueLabels: valueLabels && JSON.parse(valueLabels),
  };
}
