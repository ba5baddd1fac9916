import { bindFormula } from "../../src/formula/bind.js";
import { evaluateAt, HOUSEHOLD, input } from "../../src/formula/graph.js";
import { EMPTY_SCOPE, withValues } from "../../src/formula/scope.js";
import { namedPlace } from "../../src/input/place.js";

/** The graph of a formula whose names are the given nodes. */
export function graphOf(text, nodes = {}) {
  return bindFormula(text, namedPlace("formula"), withValues(EMPTY_SCOPE, Object.entries(nodes)));
}

/** The value of a formula whose names are the given numbers. */
export function numberOf(text, values = {}) {
  const nodes = Object.fromEntries(Object.keys(values).map((name) => [name, input(name, HOUSEHOLD)]));
  return evaluateAt(graphOf(text, nodes), (node) => values[node.name]);
}
