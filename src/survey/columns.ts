// A survey's columns as names in formulas.

import { type Column, columnOf } from "../formats/table.js";
import { whyNotNumeric } from "../formats/text-fault.js";
import type { Labels, Scope, Value } from "../formula/bind.js";
import { type Input, input, type Level, type Node } from "../formula/graph.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";
import type { Survey } from "./load.js";
import { looksSinglePrecision } from "./single-precision-column.js";

/** An input that carries its values, one for each row of the survey. Text is held as codes. */
export interface ColumnInput extends Input {
  readonly values: Float64Array;
  /** The value labels of a column of numbers. */
  readonly labels?: Labels;
}

export function isColumn(node: Node): node is ColumnInput {
  return "values" in node;
}

/** Decides whether a column may be compared with a text that none of its rows has. */
export type AbsentCategoryTest = (column: string, text: string) => boolean;

export function columnInput(name: string, level: Level, values: Float64Array, labels?: Labels): ColumnInput {
  let isSingle: boolean | undefined;
  const isSinglePrecision = (): boolean => {
    isSingle ??= looksSinglePrecision(values);
    return isSingle;
  };
  return { ...input(name, level), values, labels, isSinglePrecision };
}

export function valueOfColumn(column: Column, surveyName: string, level: Level, mayLack?: AbsentCategoryTest): Value {
  const { name } = column;
  const allowsAbsent = mayLack && ((text: string): boolean => mayLack(name, text));
  if (column.kind === "number") {
    const labels = column.valueLabels;
    return { kind: "number", node: columnInput(name, level, column.values, labels), labels, allowsAbsent };
  }
  return {
    kind: "category",
    node: columnInput(
      name,
      level,
      new Float64Array(column.codes).map((code) => (code < 0 ? Number.NaN : code)),
    ),
    labels: column.texts.map((text, code) => [text, code]),
    allowsAbsent,
    get fault(): string {
      return whyNotNumeric(column, surveyName);
    },
  };
}

/** A name matches a column exactly, or else in any letter case if only one does. `level` says what a row is. */
export function columnScope(survey: Survey, level: Level, mayLack?: AbsentCategoryTest): Scope {
  const loaded = survey.table.schema.fields.map((field) => field.name);
  const found = new Map<string, Value>();
  return {
    find(name: string, usedAt: Place): Value | undefined {
      const matches = loaded.includes(name)
        ? [name]
        : loaded.filter((other) => other.toLowerCase() === name.toLowerCase());
      if (matches.length > 1) {
        throw faultAt(
          usedAt,
          `"${name}" could be ${matches.join(" or ")} in ${survey.name}. Write it in the file's letter case.`,
        );
      }
      if (matches.length === 1 && !found.has(matches[0]))
        found.set(matches[0], valueOfColumn(columnOf(survey.table, matches[0]), survey.name, level, mayLack));
      return found.get(matches[0]);
    },
    names: () => survey.names,
    unknown: (name, known) => `No column or variable "${name}". ${suggest(name, known)}`,
  };
}
