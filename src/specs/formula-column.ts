import type { Column } from "../formats/table.js";
import { bindFormula, bindValue } from "../formula/bind.js";
import type { Formula } from "../formula/scope.js";
import type { Placed } from "../input/place.js";
import { valuesIn } from "../survey/sample.js";
import type { Study } from "./study.js";

/** A formula of the survey's columns in some rows, as a column of a result. Text stays text. */
export function formulaColumn({ names }: Study, name: string, formula: Placed<Formula>, rows: Int32Array): Column {
  const value = bindValue(formula.value, formula.place, names.data);
  const [values] = valuesIn(rows, [
    "node" in value ? value.node : bindFormula(formula.value, formula.place, names.data),
  ]);
  if (value.kind !== "category") return { kind: "number", name, values };
  const codes = Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code));
  return { kind: "text", name, codes, texts: value.labels.map(([text]) => text) };
}

/** The rows' numbers in the survey, counted from 1. */
export function rowColumn(rows: Int32Array): Column {
  return { kind: "number", name: "row", values: Float64Array.from(rows, (row) => row + 1) };
}

/** The spec's `data.id`, if it has one. */
export function idColumn(study: Study, rows: Int32Array): Column | undefined {
  const { value: spec, place } = study.spec;
  const value = spec.data?.id;
  return value === undefined ? undefined : formulaColumn(study, "id", { value, place: place.at("data", "id") }, rows);
}
