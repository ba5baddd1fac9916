// The cells and labels of one variable of an extract.
import type { Labels } from "../../formula/bind.js";
import { ColumnBuilder } from "../binary/column-builder.js";
import type { FileFaults } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";
import { EXACT_DIGITS } from "../cell-collector.js";
import type { ColumnOptions } from "../reader.js";
import type { MissingTest } from "../text-column.js";
import type { CodebookVariable } from "./codebook.js";

export interface ExtractField {
  readonly variable: CodebookVariable;
  readonly builder: ColumnBuilder;
  /** The cell for the bytes from `start` to `end`, or undefined if they should be a number and are none. */
  readonly cellOf: (bytes: Buffer, start: number, end: number) => number | undefined;
}

const [MINUS, ZERO] = [45, 48];
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d\d?)?$/i;

/** A code with a decimal point stands as it is. Others are written as in the data. */
function valueOfCode(code: string, { impliedDecimals }: CodebookVariable): number {
  if (!NUMBER.test(code)) return Number.NaN;
  return /[.e]/i.test(code) ? Number(code) : Number(`${code}e-${impliedDecimals}`);
}

/** An amount has no categories, but its instructions list codes in lines such as "999999999 = N.I.U.". */
function codesInInstructions({ instructions, impliedDecimals, start, end }: CodebookVariable): [string, string][] {
  return instructions.split("\n").flatMap((line): [string, string][] => {
    const [, code, label] = /^(?:Codes)?(-?\d+(?:\.\d+)?) ?= ?(\S.*)$/.exec(line.trim()) ?? [];
    // A short code without a point could be meant before or after the decimals are placed.
    const isClear = code !== undefined && (impliedDecimals === 0 || code.includes(".") || code.length === end - start);
    return isClear ? [[code, label]] : [];
  });
}

export function valueLabelsOf(variable: CodebookVariable): Labels {
  const labels = new Map<number, string>();
  const listed = variable.categories.map(({ code, label }) => [code, label]);
  for (const [code, label] of [...listed, ...codesInInstructions(variable)]) {
    const value = valueOfCode(code, variable);
    if (label !== "" && !Number.isNaN(value) && !labels.has(value)) labels.set(value, label);
  }
  return [...labels].map(([value, label]) => [label, value]);
}

export function extractField(
  file: FileFaults,
  variable: CodebookVariable,
  strings: TextFieldDecoder,
  type: ColumnOptions["type"],
  isMissing: MissingTest,
): ExtractField {
  const { name, label, impliedDecimals } = variable;
  const isText = variable.isText || (type === "text" && impliedDecimals === 0);
  const builder = new ColumnBuilder(file, name, isText ? "text" : "number", label);
  if (isText) {
    return {
      variable,
      builder,
      cellOf: (bytes, start, end) => builder.textAt(bytes, start, end, strings),
    };
  }
  builder.valueLabels = valueLabelsOf(variable);
  const unit = Number(`1e${impliedDecimals}`);

  function unusualCell(text: string): number | undefined {
    if (/^[+-]?\d+$/.test(text)) return builder.decimal(BigInt(text), impliedDecimals);
    if (NUMBER.test(text)) return Number(text);
    return isMissing(text) ? Number.NaN : undefined;
  }

  function cellOf(bytes: Buffer, start: number, end: number): number | undefined {
    const first = bytes[start] === MINUS ? start + 1 : start;
    let digits = 0;
    let at = first;
    for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++) digits = 10 * digits + (bytes[at] - ZERO);
    if (at === end && at > first && digits < 10 ** EXACT_DIGITS) return (first > start ? 0 - digits : digits) / unit;
    while (at < end && bytes[at] === 0x20) at++;
    return at >= end && bytes[start] === 0x20 ? Number.NaN : unusualCell(bytes.toString("latin1", start, end).trim());
  }
  return { variable, builder, cellOf };
}
