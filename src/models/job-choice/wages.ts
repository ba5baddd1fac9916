// The wage that each worker has in the model's budget, and the weights of the wages that the survey does not show.
import { type Budget, choosers } from "../../budget/budget.js";
import { add } from "../../formula/algebra.js";
import { HOUSEHOLD, type Input, input, inputsOf, type Node } from "../../formula/graph.js";
import { LOG_SQRT_2PI } from "../../numerics/normal.js";
import { columnValues } from "../../survey/sample.js";
import { indexValues } from "../linear-index.js";
import { type JointWage, logWageDensity, withJointWage } from "../wages/joint.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";

/**
 * The nodes of the integral over a wage stay where they are when the wage equation's parameters move, so that the tax
 * is computed only once at each. Their weights move instead: by f(w)/q(w), where q is the density that the nodes were
 * placed for. A wage that is seen is one node, with the weight f(w).
 */
export interface WageWeights {
  /** The log of that factor, over all the wages that are estimated jointly. */
  readonly formula: Node;
  /** Its inputs: the log wage of each worker who chooses, and the part that has no parameters. */
  readonly logWages: readonly Input[];
  readonly offset: Input;
}

export function wageWeightsOf(jointWages: readonly (JointWage | undefined)[]): WageWeights {
  const logWages = jointWages.map(() => input("log wage", HOUSEHOLD));
  const offset = input("wage offset", HOUSEHOLD);
  const densities = jointWages.flatMap((own, k) => (own ? [logWageDensity(own, logWages[k])] : []));
  return { formula: add(offset, ...densities), logWages, offset };
}

/**
 * The inputs of `WageWeights.formula` for some types. Type t is one of the household at position `households[t]` in the
 * budget, whose medians and errors give q. In it, the k-th worker who chooses has the wage `wageOf(k, t)`.
 */
export function wageWeightInputs(
  { jointWages, wageWeights }: BoundJobChoiceSpec,
  budget: Budget,
  households: Int32Array,
  wageOf: (k: number, t: number) => number,
): Map<Node, Float64Array | number> {
  const rows = households.map((i) => budget.sample.rows[i]);
  const values = columnValues(inputsOf(wageWeights.formula), rows);
  const offsets = new Float64Array(households.length);
  choosers(budget).forEach(({ wages, wageErrors }, k) => {
    if (!jointWages[k]) return;
    const logWages = offsets.map((_, t) => Math.log(wageOf(k, t)));
    for (const [t, i] of households.entries()) {
      const error = wageErrors?.[i];
      offsets[t] += error
        ? 0.5 * ((logWages[t] - Math.log(wages[i])) / error) ** 2 + Math.log(error) + LOG_SQRT_2PI
        : -logWages[t];
    }
    values.set(wageWeights.logWages[k], logWages);
  });
  return values.set(wageWeights.offset, offsets);
}

/** Gives the median and the error of a jointly estimated wage to those whose wage is not seen, or to `everyone`. */
export function withJointWages(
  { workforce }: BoundJobChoiceSpec,
  budget: Budget,
  valueOfNode: (node: Input) => number,
  options?: { readonly everyone: boolean },
): Budget {
  const workers = budget.workers.map((worker, w) => {
    const { jointWage } = workforce.workers[w];
    return jointWage ? withJointWage(worker, jointWage, valueOfNode, budget.sample, options) : worker;
  });
  return { ...budget, workers };
}

/** Gives non-workers the median of their wage offers, by which to rank them and draw their budget lines. No choice depends on it. */
export function withMedianOffers(
  { offers }: BoundJobChoiceSpec,
  budget: Budget,
  valueOfNode: (node: Input) => number,
): Budget {
  const workers = budget.workers.map((worker) => {
    const mean = offers[choosers(budget).indexOf(worker)]?.wages?.mean;
    if (!mean) return worker;
    const logs = indexValues(mean, mean.coefficients.map(valueOfNode), budget.sample.rows);
    return { ...worker, wages: worker.wages.map((wage, i) => (Number.isNaN(wage) ? Math.exp(logs[i]) : wage)) };
  });
  return { ...budget, workers };
}

/** Takes imputed wages for true ones. */
export function withoutWageErrors(budget: Budget): Budget {
  return { ...budget, workers: budget.workers.map((worker) => ({ ...worker, wageErrors: undefined })) };
}
