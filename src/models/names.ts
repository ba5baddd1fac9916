// The names that a spec's formulas see: the survey's columns, under the schema's variables, under the spec's.
import { bindFormula, bindValue, type Scope } from "../formula/bind.js";
import type { Node } from "../formula/graph.js";
import { withWorkers } from "../formula/groups.js";
import { type Formula, withDefinitions, withValues } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Place, type Placed } from "../input/place.js";

export interface Names {
  /** For values that are taken from the data. */
  readonly data: Scope;
  /** A scope in which a model's own names, such as `consumption`, hide columns. The variables can use them too. */
  with(own: Iterable<readonly [string, Node]>): Scope;
}

export function namesOf(survey: Scope, variables: readonly (readonly [string, Placed<Formula>])[]): Names {
  const outer: Scope = {
    ...survey,
    unknown(name: string, known: readonly string[]): string {
      const workers = [...new Set(known.flatMap((other) => other.match(/^(.+)\.hours$/)?.[1] ?? []))];
      const worker = name.match(/^(.+)\.(?:hours|earnings)$/)?.[1];
      if (worker !== undefined && workers.length > 0 && !workers.includes(worker)) {
        return `The spec has no worker "${worker}", only ${workers.join(" and ")}. Use the same name in both places, or add this worker, with "fixed: true" if their hours do not respond.`;
      }
      return name === "consumption" || /\.(hours|earnings)$/.test(name)
        ? `"${name}" is not known here. Only utility sees consumption, and only utility and tax rules see a worker's NAME.hours; elsewhere use the survey's own columns. ${survey.unknown(name, known).replace(/^.*?"\. /, "")}`
        : survey.unknown(name, known);
    },
  };
  return {
    data: withDefinitions(outer, variables),
    with(own: Iterable<readonly [string, Node]>): Scope {
      const values = new Map(own);
      for (const [name, { place }] of variables) {
        if (values.has(name))
          throw faultAt(place, `The model already has a "${name}". Give this variable another name.`);
      }
      const workers = [...values.keys()].flatMap((name) => name.match(/^(.+)\.hours$/)?.[1] ?? []);
      const scope = withValues(outer, values);
      return withDefinitions(workers.length > 0 ? withWorkers(scope, workers) : scope, variables);
    },
  };
}

export function bindPlaced(formula: Formula, place: Place, scope: Scope): Placed<Node> {
  return { value: bindFormula(formula, place, scope), place };
}

/** A formula that only tells rows apart, so that a column of text will do. */
export function bindKey(formula: Formula, place: Place, scope: Scope): Placed<Node> {
  const value = bindValue(formula, place, scope);
  return value.kind === "category" ? { value: value.node, place } : bindPlaced(formula, place, scope);
}

/** One of a list of covariates, named by its own text. */
export interface Term extends Placed<Node> {
  readonly name: string;
}

export function bindTerms(formulas: readonly Formula[] | undefined, place: Place, scope: Scope): Term[] {
  return mapAll(formulas ?? [], (formula, i) => ({
    name: String(formula).trim(),
    ...bindPlaced(formula, place.at(i), scope),
  }));
}
