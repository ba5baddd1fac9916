// Which of a spec's formulas are drawn, which are given, and which columns they need.
import { inOrder, inputsOf, type Node } from "../formula/graph.js";
import { namesIn } from "../formula/parse.js";
import type { Formula } from "../formula/scope.js";
import { InputError } from "../input/errors.js";
import type { KeyPath, Placed } from "../input/place.js";
import { bindKey } from "../models/names.js";
import type { Study } from "../specs/study.js";
import { isColumn } from "../survey/columns.js";
import { columnsIn } from "./cells.js";

export interface KeyedFormula extends Placed<Node> {
  /** `workers.wife.hours` */
  readonly key: string;
}

/** Keys whose text is no formula, or whose formulas are reached through those that use them. */
const NOT_FORMULAS = /^(model|title|method|variables|parameters|tax_system|data\.(file|schema))$/;

function textsIn(document: unknown, path: KeyPath = []): (readonly [KeyPath, string])[] {
  if (NOT_FORMULAS.test(path.join("."))) return [];
  if (typeof document === "string") return [[path, document]];
  if (typeof document !== "object" || document === null) return [];
  return Object.entries(document).flatMap(([key, value]) =>
    textsIn(value, [...path, Array.isArray(document) ? Number(key) : key]),
  );
}

/** The formula at a key of the spec, if it has that key. */
export function formulaAt({ spec, names }: Study, path: KeyPath): KeyedFormula | undefined {
  const formula = path.reduce<unknown>((value, key) => (value as Record<string, unknown>)?.[key], spec.value);
  if (formula === undefined) return undefined;
  return { key: path.join("."), ...bindKey(formula as Formula, spec.place.at(...path), names.data) };
}

/** Every formula of the data alone, and the parts of utility and of the tax that are. */
export function dataFormulas(study: Study): KeyedFormula[] {
  const whole = textsIn(study.spec.value).flatMap(([path]) => {
    try {
      return formulaAt(study, path) ?? [];
    } catch (error) {
      // The spec has been accepted, so this is a keyword, or a formula with the model's own names.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  const isData = (node: Node): boolean => inputsOf(node).every(isColumn);
  const parts = study.model.needs
    .filter((need) => !isData(need.value))
    .flatMap(({ value, place }) =>
      inOrder([value], isData)
        .filter(isData)
        .map((part) => ({ key: "", value: part, place })),
    );
  return [...whole, ...parts].filter((formula) => columnsIn(formula.value).length > 0);
}

/** The survey's columns that the spec or its tax system uses. Any other might contradict what is drawn. */
export function usedColumns(study: Study): string[] {
  const { spec, schema, tax, survey } = study;
  const rules = new Map([...tax.rules].map(([name, rule]) => [name, rule.value]));
  const definitions = new Map(Object.entries({ ...schema?.value.variables, ...spec.value.variables }));
  const words = new Set([
    ...textsIn(spec.value).flatMap(([, text]) => namesIn(text)),
    ...[...rules.values()].flatMap((rule) => namesIn(String(rule))).filter((word) => !rules.has(word)),
  ]);
  for (const word of words) for (const inner of namesIn(String(definitions.get(word) ?? ""))) words.add(inner);
  const named = new Set([...words].filter((word) => !definitions.has(word)).map((word) => word.toLowerCase()));
  const bound = columnsIn(...[...dataFormulas(study), ...study.model.needs].map((formula) => formula.value));
  return survey.table.schema.fields
    .map((field) => field.name)
    .filter((name) => named.has(name.toLowerCase()) || bound.some((column) => column.name === name));
}

/** Whether a formula of the spec, its schema or its tax system holds this text in quotes. */
export function isQuoted({ spec, schema, tax }: Study, label: string): boolean {
  const rules = [...tax.rules.values()].map((rule) => rule.value);
  return textsIn([spec.value, schema?.value.variables, rules]).some(([, text]) =>
    ['"', "'"].some((quote) => text.toLowerCase().includes(quote + label.toLowerCase() + quote)),
  );
}
