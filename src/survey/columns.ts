// A survey's columns as names in formulas.

import { columnOf } from "../formats/table.js";
import { whyNotNumeric } from "../formats/text-fault.js";
import type { Scope, Value } from "../formula/bind.js";
import { type Input, input, type Level, type Node } from "../formula/graph.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";
import type { Survey } from "./load.js";

/** An input that carries its values, one for each row of the survey. Text is held as codes. */
export interface ColumnInput extends Input {
  readonly values: Float64Array;
}

export function isColumn(node: Node): node is ColumnInput {
  return "values" in node;
}

function valueOfColumn(survey: Survey, name: string, level: Level): Value {
  const column = columnOf(survey.table, name);
  const nodeOf = (values: Float64Array): ColumnInput => ({ ...input(name, level), values });
  if (column.kind === "number") return { kind: "number", node: nodeOf(column.values), labels: column.valueLabels };
  return {
    kind: "category",
    node: nodeOf(new Float64Array(column.codes).map((code) => (code < 0 ? Number.NaN : code))),
    labels: column.texts.map((text, code) => [text, code]),
    get fault(): string {
      return whyNotNumeric(column, survey.name);
    },
  };
}

/** A name matches a column exactly, or else in any letter case if only one does. `level` says what a row is. */
export function columnScope(survey: Survey, level: Level): Scope {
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
        found.set(matches[0], valueOfColumn(survey, matches[0], level));
      return found.get(matches[0]);
    },
    names: () => survey.names,
    unknown: (name, known) => `No column or variable "${name}". ${suggest(name, known)}`,
  };
}
