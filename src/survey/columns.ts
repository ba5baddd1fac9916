// A survey's columns as names in formulas.

import type { Column } from "../formats/table.js";
import { whyNotNumeric } from "../formats/text-fault.js";
import type { Labels, Scope, Value } from "../formula/bind.js";
import { type Input, input, type Level, type Node } from "../formula/graph.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";
import type { NamedColumns } from "./column-rules.js";
import { looksSinglePrecision } from "./single-precision-column.js";

/** An input that carries its values, one for each row of the survey. Text is held as codes. */
export interface ColumnInput extends Input {
  readonly values: Float64Array;
  /** The value labels of a column of numbers. */
  readonly labels?: Labels;
  /** Whether the values come from a formula, such as a sum over members, and not from the file. */
  readonly isComputed?: boolean;
  /** Identifies the values within their survey, on every thread. */
  readonly key?: string;
}

export function isColumn(node: Node): node is ColumnInput {
  return "values" in node;
}

/** Decides whether a column may be compared with a text that none of its rows has. */
export type AbsentCategoryTest = (column: string, text: string) => boolean;

/** What takes a pass over a column is found once, however many segments and tax systems are bound to it. */
const singlePrecision = new WeakMap<Float64Array, boolean>();
const codesAsNumbers = new WeakMap<Int32Array, Float64Array>();

function numbersOfCodes(codes: Int32Array): Float64Array {
  const values = codesAsNumbers.get(codes) ?? new Float64Array(codes).map((code) => (code < 0 ? Number.NaN : code));
  codesAsNumbers.set(codes, values);
  return values;
}

export function columnInput(name: string, level: Level, values: Float64Array, labels?: Labels): ColumnInput {
  const isSinglePrecision = (): boolean => {
    const isSingle = singlePrecision.get(values) ?? looksSinglePrecision(values);
    singlePrecision.set(values, isSingle);
    return isSingle;
  };
  return { ...input(name, level), values, labels, isSinglePrecision };
}

function valueOfColumn(column: Column, surveyName: string, level: Level, mayLack?: AbsentCategoryTest): Value {
  const { name } = column;
  const key = JSON.stringify(name);
  const allowsAbsent = mayLack && ((text: string): boolean => mayLack(name, text));
  const nodeOf = (values: Float64Array, labels?: Labels): ColumnInput => ({
    ...columnInput(name, level, values, labels),
    key,
  });
  if (column.kind === "number") {
    const labels = column.valueLabels;
    return { kind: "number", node: nodeOf(column.values, labels), labels, allowsAbsent };
  }
  return {
    kind: "category",
    node: nodeOf(numbersOfCodes(column.codes)),
    labels: column.texts.map((text, code) => [text, code]),
    allowsAbsent,
    get fault(): string {
      return whyNotNumeric(column, surveyName);
    },
  };
}

/** Columns that can be looked up by name. */
export interface ColumnSource {
  /** How messages call the file. */
  readonly name: string;
  /** Every column on offer, read or not. */
  readonly names: readonly string[];
  readonly loaded: readonly string[];
  column(name: string): Column;
}

/** A name matches a column exactly, or else in any letter case if only one does. `level` says what a row is. */
export function scopeOfColumns(source: ColumnSource, level: Level, mayLack?: AbsentCategoryTest): Scope {
  const { loaded } = source;
  const found = new Map<string, Value>();
  return {
    find(name: string, usedAt: Place): Value | undefined {
      const matches = loaded.includes(name)
        ? [name]
        : loaded.filter((other) => other.toLowerCase() === name.toLowerCase());
      if (matches.length > 1) {
        throw faultAt(
          usedAt,
          `"${name}" could be ${matches.join(" or ")} in ${source.name}. Write it in the file's letter case.`,
        );
      }
      if (matches.length === 1 && !found.has(matches[0]))
        found.set(matches[0], valueOfColumn(source.column(matches[0]), source.name, level, mayLack));
      return found.get(matches[0]);
    },
    names: () => source.names,
    unknown: (name, known) => `No column or variable "${name}". ${suggest(name, known)}`,
  };
}

export function columnSourceOf({
  name,
  names,
  columns,
}: Pick<NamedColumns, "name" | "names" | "columns">): ColumnSource {
  const loaded = columns.map((column) => column.name);
  return { name, names, loaded, column: (wanted) => columns[loaded.indexOf(wanted)] };
}
