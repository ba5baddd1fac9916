import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Scope } from "../../formula/bind.js";
import { ALTERNATIVE, dependsOn, type Input, input, type Node } from "../../formula/graph.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { WorkerInputs } from "../../tax/tax-inputs.js";
import { declaredParameters, requireUsed } from "../coefficients.js";
import { settingsWithinClass } from "../latent-classes/spec.js";
import { bindPlaced, type Names } from "../names.js";
import { namedUtility, type TypicalValues } from "./named-utility.js";
import { type JobChoiceSpec, UTILITY_FORMS } from "./spec.js";

/** v(C, h) */
export interface Utility {
  /** Absent if the spec writes a formula. */
  readonly form?: (typeof UTILITY_FORMS)[number];
  readonly formula: Placed<Node>;
  readonly consumption: Input;
  readonly nodes: readonly Input[];
  /** The same without a named utility's fixed scales. */
  readonly coefficients: readonly Input[];
  /** In the order of `nodes`. */
  defaults(typical: TypicalValues): Parameter[];
}

/** `others` names the parameters that are not the utility's. */
export function bindUtility(
  { value: spec, place }: Placed<JobChoiceSpec>,
  names: Names,
  workers: readonly WorkerInputs[],
  others: readonly string[],
): Utility {
  const consumption = input("consumption", ALTERNATIVE);
  const choice = [consumption, ...workers.map((worker) => worker.hours)];
  const scopeWith = (nodes: readonly Input[]): Scope =>
    names.with([...nodes, ...choice].map((node) => [node.name, node]));

  const form = UTILITY_FORMS.find((name) => name === spec.utility);
  const named = form ? { form } : spec.utility;
  if (typeof named === "object") {
    const choosers = workers.filter((worker) => !worker.fixed);
    return {
      form: named.form,
      consumption,
      ...namedUtility({ value: named, place: place.at("utility") }, scopeWith([]), consumption, choosers),
    };
  }

  const nodes = declaredParameters(settingsWithinClass(spec), place.at("parameters"), others);
  if (nodes.length === 0 && /^[\w -]+$/.test(named) && !named.includes("consumption")) {
    throw faultAt(
      place.at("utility"),
      `No utility is named "${named}". Choose from ${UTILITY_FORMS.join(", ")}, or write a formula and list its parameters.`,
    );
  }
  const formula = bindPlaced(named, place.at("utility"), scopeWith(nodes));
  requireUsed(nodes, formula.value, place.at("parameters"));
  if (!dependsOn(formula.value, consumption)) {
    throw faultAt(
      formula.place,
      'The utility does not use "consumption", so no tax could change a choice. Add a term in it.',
    );
  }
  return {
    formula,
    consumption,
    nodes,
    coefficients: nodes,
    defaults: () => nodes.map((node) => freeParameter(node.name)),
  };
}
