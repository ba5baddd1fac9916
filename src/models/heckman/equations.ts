// Heckman's two equations: y = x′β + σ u is seen where z′γ + v > 0, and the standard normal u and v have correlation ρ.
import { add, divide, logPhi, multiply, select, sqrt, subtract } from "../../formula/algebra.js";
import { inputsOf, type Node, type Operand } from "../../formula/graph.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { countObservations, countWhere } from "../../survey/design.js";
import type { Sample } from "../../survey/sample.js";
import { logNormalDensity } from "../density.js";
import type { LinearIndex } from "../linear-index.js";

export interface Equations {
  readonly outcome: Node;
  readonly outcomeIndex: LinearIndex;
  /** 1 for those who are selected, and 0 for the others. */
  readonly selected: Placed<Node>;
  readonly selectionIndex: LinearIndex;
  /** 1 where the outcome is known. Someone who is selected without one counts in the selection equation alone. */
  readonly seen: Node;
  /** The list of selection covariates. */
  readonly exclusionPlace: Place;
}

/** At ±1 the likelihood is a step in the selection index, with no slope to follow. */
export const RHO_BOUND = 0.9999;

/** log Φ(z′γ) for the selected, and log Φ(-z′γ) for the others. */
export function probitTerm({ selected, selectionIndex }: Equations): Node {
  return logPhi(multiply(select(selected.value, 1, -1), selectionIndex.formula));
}

/** Where y is seen, with u = (y - x′β)/σ: log [φ(u)/σ] + log Φ((z′γ + ρu)/√(1 - ρ²)). Elsewhere the probit's term. */
export function logLikelihoodOf(equations: Equations, sigma: Operand, rho: Operand): Node {
  const { outcome, outcomeIndex, selected, selectionIndex, seen } = equations;
  const u = multiply(divide(1, sigma), subtract(outcome, outcomeIndex.formula));
  const given = multiply(
    divide(1, sqrt(subtract(1, multiply(rho, rho)))),
    add(selectionIndex.formula, multiply(rho, u)),
  );
  const margin = select(seen, given, multiply(select(selected.value, 1, -1), selectionIndex.formula));
  return add(logPhi(margin), select(seen, logNormalDensity(u, sigma), 0));
}

export function countsOf({ selected, seen }: Equations, sample: Sample): { selected: number; seen: number } {
  const [chosen, known] = countWhere(sample, [selected.value, seen]);
  return { selected: chosen, seen: known };
}

/** `remedy` says what to do if everyone is selected. */
export function requireBothGroups(equations: Equations, sample: Sample, remedy: string): void {
  const { selected, seen } = countsOf(equations, sample);
  const { place } = equations.selected;
  if (seen === 0)
    throw faultAt(place, `No household of ${sample.name} is selected and has an outcome. Check this and data.where.`);
  if (selected === countObservations(sample)) {
    throw faultAt(
      place,
      `Every household of ${sample.name} is selected, so selection cannot be estimated. Check that data.where or missing values do not remove the others${remedy}.`,
    );
  }
}

/** Warns unless some column moves selection and is absent from the outcome's equation. A square of one does not do. */
export function exclusionWarnings({ outcomeIndex, selectionIndex, exclusionPlace }: Equations): string[] {
  const [explaining, selecting] = [outcomeIndex, selectionIndex].map(({ terms }) =>
    inputsOf(...terms.map((term) => term.value)),
  );
  if (selecting.some((column) => !explaining.includes(column))) return [];
  return [
    `No exclusion restriction (${exclusionPlace.describe()}): every column in the selection equation also explains the outcome, so the correction for selection rests on normality alone. Add one that moves only selection, such as young children or other income.`,
  ];
}
