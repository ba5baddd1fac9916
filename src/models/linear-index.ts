// x′β for a spec's list of covariates. For start values, see estimation/regression.ts.
import { freeParameter, type Parameter } from "../estimation/parameters.js";
import { add, multiply } from "../formula/algebra.js";
import type { Scope } from "../formula/bind.js";
import { constant, type Input, type Node, parameter } from "../formula/graph.js";
import type { Formula } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import type { Vector } from "../numerics/linear-algebra.js";
import { valuesIn } from "../survey/sample.js";
import { bindTerms, type Term } from "./names.js";

export interface LinearIndex {
  /** `constant`, then the covariates. They serve as a model's `needs`. */
  readonly terms: readonly Term[];
  /** One for each term, named by the prefix and the term's text: `wage:experience^2`. */
  readonly coefficients: readonly Input[];
  /** Σ coefficient · term */
  readonly formula: Node;
}

/** `place` is the list's own, and `prefix` ends in its colon: "wage:". */
export function bindIndex(
  covariates: readonly Formula[] | undefined,
  place: Place,
  scope: Scope,
  prefix = "",
): LinearIndex {
  mapAll(covariates ?? [], (formula, i) => {
    const name = String(formula).trim();
    if (name === "constant") throw faultAt(place.at(i), "A constant is always added. Remove this term.");
    if (covariates?.slice(0, i).some((earlier) => String(earlier).trim() === name))
      throw faultAt(place.at(i), `"${name}" is listed twice. Remove one.`);
  });
  const terms = [{ name: "constant", value: constant(1), place }, ...bindTerms(covariates, place, scope)];
  const coefficients = terms.map(({ name }) => parameter(prefix + name));
  return { terms, coefficients, formula: add(...terms.map((term, k) => multiply(coefficients[k], term.value))) };
}

/** The coefficients as free parameters, which start at zero unless starts are given. */
export function indexParameters({ coefficients }: LinearIndex, starts: Vector = []): Parameter[] {
  return coefficients.map(({ name }, k) => freeParameter(name, starts[k] ?? 0));
}

/** Each term's values in the given rows of the survey, a column of ones first. */
export function indexColumns({ terms }: LinearIndex, rows: Int32Array): Float64Array[] {
  return valuesIn(
    rows,
    terms.map((term) => term.value),
  );
}

/** x′β in the given rows of the survey. */
export function indexValues({ terms }: LinearIndex, coefficients: Vector, rows: Int32Array): Float64Array {
  return valuesIn(rows, [add(...terms.map((term, k) => multiply(coefficients[k], term.value)))])[0];
}
