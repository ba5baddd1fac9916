// One welfare criterion as a function that the search can climb.
import { count } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { slackOf } from "./conditions.js";
import { type FeasibleTax, type InfeasibleTax, isFeasibleTax, type TaxEvaluator } from "./evaluation.js";
import type { DesignProblem } from "./problem.js";
import type { SearchProblem } from "./search.js";

export interface Objective {
  readonly problem: DesignProblem;
  /** The position among the problem's criteria. */
  readonly criterion: number;
  /** By condition: what its slack is divided by, so that failures of different conditions can be added. */
  readonly scales: Vector;
}

/** The gain in social welfare in percent, and then the conditions' slacks. Undefined if any of them does not exist. */
export function objectiveValues(
  { problem, criterion, scales }: Objective,
  { before }: TaxEvaluator,
  tax: FeasibleTax | InfeasibleTax,
): Vector | undefined {
  if (!isFeasibleTax(tax)) return undefined;
  const values = [
    100 * (tax.social[criterion] / before.social[criterion] - 1),
    ...problem.conditions.map((condition, c) => slackOf(condition, tax.figures) / scales[c]),
  ];
  return values.every(Number.isFinite) ? values : undefined;
}

/** Why `objectiveValues` has none. */
export function whyInfeasible({ problem, criterion }: Objective, tax: FeasibleTax | InfeasibleTax): string {
  if (!isFeasibleTax(tax)) return tax.fault;
  if (!Number.isFinite(tax.social[criterion]))
    return `It leaves ${count(tax.notPositive, "household")} a welfare of zero or less, which has no power mean. Use --ranks.`;
  const condition = problem.conditions.find((own) => !Number.isFinite(slackOf(own, tax.figures)));
  return `A figure in "${condition?.text}" does not exist for this reform.`;
}

export function searchProblemOf(objective: Objective, evaluator: TaxEvaluator): SearchProblem {
  return {
    bounds: objective.problem.bounds,
    evaluate: async (point) => objectiveValues(objective, evaluator, await evaluator.at(point)),
  };
}

/** `rate = 0.35, top_rate = 0.4` */
export function pointText({ names }: DesignProblem, point: Vector): string {
  return names.map((name, k) => `${name} = ${Number(point[k].toPrecision(4))}`).join(", ");
}
