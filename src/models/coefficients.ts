// Parameters as they appear in formulas.
import type { Parameter, ParameterSettings } from "../estimation/parameters.js";
import { type Input, inputsOf, type Node, parameter } from "../formula/graph.js";
import { isPlainName } from "../formula/parse.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import type { FormulaSetup } from "../kernel/formula-likelihood.js";

/** The parameters that a spec lists for its own formula, apart from those that the model brings. */
export function declaredParameters(
  settings: ParameterSettings | undefined,
  place: Place,
  apart: readonly string[] = [],
): Input[] {
  const names = Object.keys(settings ?? {}).filter((name) => !apart.includes(name));
  return mapAll(names, (name) => {
    if (isPlainName(name)) return parameter(name);
    throw faultAt(
      place.at(name),
      `"${name}" cannot stand in a formula. Use letters, digits and _, beginning with a letter.`,
    );
  });
}

export function requireUsed(parameters: readonly Input[], formula: Node, place: Place): void {
  const used = new Set(inputsOf(formula));
  mapAll(parameters, (node) => {
    if (!used.has(node))
      throw faultAt(place.at(node.name), `"${node.name}" does not appear in the utility. Use it there, or remove it.`);
  });
}

/** Pairs the nodes with their parameters, which are in the same order. */
export function kernelParameters(nodes: readonly Node[], parameters: readonly Parameter[]): FormulaSetup["parameters"] {
  return nodes.map((node, k) => ({ node, fixed: parameters[k].fixed ? parameters[k].start : undefined }));
}
