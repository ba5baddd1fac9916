// Writes a .dta file of format 118, which Stata reads from version 14 on.
import type { Labels } from "../../formula/bind.js";
import { InputError } from "../../input/errors.js";
import type { Column, NumberColumn, TextColumn } from "../table.js";

const TYPE_CODE = { double: 65526, long: 65528 } as const;
const LONGEST_STRING = 2045;
const MOST_VARIABLES = 32_767;
/** The value `.` of each type. Larger values are missing too. */
const MISSING = { double: 2 ** 1023, long: 2_147_483_621 } as const;
const BLOCK_BYTES = 2 ** 20;

interface WrittenVariable {
  readonly typeCode: number;
  readonly width: number;
  readonly displayFormat: string;
  readonly valueLabels?: Labels;
  readonly write: (block: Buffer, at: number, row: number) => void;
}

const fitsLong = (value: number): boolean => Number.isInteger(value) && Math.abs(value) < MISSING.long;

function numberVariable({ name, values, valueLabels }: NumberColumn): WrittenVariable {
  if (values.some((value) => Math.abs(value) >= MISSING.double)) {
    throw new InputError(`Column "${name}" has a value too large for Stata. Write .csv or .arrow instead.`);
  }
  const labels = valueLabels?.filter(([, code]) => fitsLong(code));
  const labelled = labels?.length ? { valueLabels: labels } : {};
  if (values.every((value) => fitsLong(value) || Number.isNaN(value))) {
    const write: WrittenVariable["write"] = (block, at, row) =>
      block.writeInt32LE(Number.isNaN(values[row]) ? MISSING.long : values[row], at);
    return { typeCode: TYPE_CODE.long, width: 4, displayFormat: "%12.0g", ...labelled, write };
  }
  // Long ids are shown with every digit.
  const isWhole = values.every((value) => Number.isSafeInteger(value) || Number.isNaN(value));
  const write: WrittenVariable["write"] = (block, at, row) =>
    block.writeDoubleLE(Number.isNaN(values[row]) ? MISSING.double : values[row], at);
  return { typeCode: TYPE_CODE.double, width: 8, displayFormat: isWhole ? "%17.0f" : "%10.0g", ...labelled, write };
}

function textVariable({ name, codes, texts }: TextColumn): WrittenVariable {
  const width = texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 1);
  if (width > LONGEST_STRING) {
    throw new InputError(`Column "${name}" has text of over ${LONGEST_STRING} bytes. Write .csv or .arrow instead.`);
  }
  const write: WrittenVariable["write"] = (block, at, row) => block.write(texts[codes[row]] ?? "", at);
  return { typeCode: width, width, displayFormat: `%${Math.max(9, width)}s`, write };
}

function unsigned(bytes: 2 | 4 | 8, values: readonly number[]): Buffer {
  const buffer = Buffer.alloc(bytes * values.length);
  for (const [i, value] of values.entries()) buffer.writeUIntLE(value, bytes * i, Math.min(bytes, 6));
  return buffer;
}

/** Text in a field that ends with at least one zero byte. */
function padded(text: string, bytes: number): Buffer {
  const field = Buffer.alloc(bytes);
  field.write(text, 0, bytes - 1);
  return field;
}

function tagged(tag: string, ...content: readonly (Buffer | string)[]): Buffer {
  const parts = [`<${tag}>`, ...content, `</${tag}>`];
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
}

function labelSet(name: string, labels: Labels): Buffer {
  const entries = [...new Map(labels.map(([text, code]) => [code, Buffer.from(`${text}\0`)]))].sort(
    ([a], [b]) => a - b,
  );
  let textBytes = 0;
  const offsets = entries.map(([, text]) => {
    textBytes += text.length;
    return textBytes - text.length;
  });
  const table = Buffer.concat([
    unsigned(4, [entries.length, textBytes, ...offsets, ...entries.map(([code]) => code >>> 0)]),
    ...entries.map(([, text]) => text),
  ]);
  return tagged("lbl", unsigned(4, [table.length]), padded(name, 129), Buffer.alloc(3), table);
}

function* rowBlocks(variables: readonly WrittenVariable[], rows: number, rowBytes: number): Generator<Buffer> {
  const rowsAtATime = Math.ceil(BLOCK_BYTES / rowBytes);
  for (let from = 0; from < rows; from += rowsAtATime) {
    const to = Math.min(rows, from + rowsAtATime);
    const block = Buffer.alloc((to - from) * rowBytes);
    for (let row = from, at = 0; row < to; row++) {
      for (const { write, width } of variables) {
        write(block, at, row);
        at += width;
      }
    }
    yield block;
  }
}

/** The file, piece by piece. The columns' names must be valid in Stata. It has no time stamp, so it can be repeated. */
export function* dtaOf(columns: readonly Column[], rows: number): Generator<Buffer> {
  if (columns.length > MOST_VARIABLES) {
    throw new InputError(`A .dta file holds up to ${MOST_VARIABLES} columns. Write .csv or .arrow instead.`);
  }
  const variables = columns.map((column) => (column.kind === "text" ? textVariable(column) : numberVariable(column)));
  const rowBytes = variables.reduce((sum, { width }) => sum + width, 0);
  const fields = (tag: string, bytes: number, textOf: (j: number) => string): Buffer =>
    tagged(tag, Buffer.concat(columns.map((_, j) => padded(textOf(j), bytes))));
  const header = tagged(
    "header",
    tagged("release", "118"),
    tagged("byteorder", "LSF"),
    tagged("K", unsigned(2, [columns.length])),
    tagged("N", unsigned(8, [rows])),
    tagged("label", unsigned(2, [0])),
    tagged("timestamp", "\0"),
  );
  const opening = Buffer.concat([Buffer.from("<stata_dta>"), header]);
  const typeCodes = variables.map(({ typeCode }) => typeCode);
  const descriptions = [
    tagged("variable_types", unsigned(2, typeCodes)),
    fields("varnames", 129, (j) => columns[j].name),
    tagged("sortlist", Buffer.alloc(2 * (columns.length + 1))),
    fields("formats", 57, (j) => variables[j].displayFormat),
    fields("value_label_names", 129, (j) => (variables[j].valueLabels ? columns[j].name : "")),
    fields("variable_labels", 321, (j) => [...(columns[j].label ?? "")].slice(0, 80).join("")),
    tagged("characteristics"),
  ];
  const labelSets = variables.flatMap(({ valueLabels }, j) =>
    valueLabels ? labelSet(columns[j].name, valueLabels) : [],
  );
  const closing = [tagged("strls"), tagged("value_labels", ...labelSets), Buffer.from("</stata_dta>")];

  // The map has the offset of every section, its own included, and that of the file's end.
  const sizes = [
    opening.length,
    tagged("map", Buffer.alloc(14 * 8)).length,
    ...descriptions.map(({ length }) => length),
    tagged("data").length + rows * rowBytes,
    ...closing.map(({ length }) => length),
  ];
  const offsets = [0];
  for (const [n, size] of sizes.entries()) offsets.push(offsets[n] + size);

  yield* [opening, tagged("map", unsigned(8, offsets)), ...descriptions, Buffer.from("<data>")];
  yield* rowBlocks(variables, rows, rowBytes);
  yield* [Buffer.from("</data>"), ...closing];
}
