import { type Budget, choosers } from "../../budget/budget.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import { InputError } from "../../input/errors.js";
import { weightedMean } from "../../numerics/statistics.js";
import { indexParameters } from "../linear-index.js";
import type { ModelProblem, ProblemContext } from "../model.js";
import { jointWageParameters } from "../wages/joint.js";
import { type BoundHausmanSpec, covariateColumns } from "./bound-spec.js";
import { diagnosticsOf } from "./diagnostics.js";
import { hausmanLikelihood } from "./likelihood.js";
import { type BudgetSets, cachedBudgetSets } from "./lines.js";
import { atWageNodes, LIKELIHOOD_WAGE_GRID, wageNodes, withMedianWages } from "./wage-nodes.js";

/** A round number far below `size`, as the bound of a parameter that must stay above zero. */
function justAboveZero(size: number): number {
  return Number(`1e${Math.floor(Math.log10(size)) - 5}`);
}

/** Starts in the survey's own units, at which everybody would work if β were 0, so that no worker is impossible. */
function defaultParameters(boundSpec: BoundHausmanSpec, budget: Budget, { lines }: BudgetSets): Parameter[] {
  const [{ hours, wages }] = choosers(budget);
  const { weights } = budget.sample;
  const ofWorkers = weights.map((weight, i) => (hours[i] > 0 ? weight : 0));
  const usual = weightedMean(hours, ofWorkers) || boundSpec.maxHours / 3;
  const squares = hours.map((worked) => (worked - usual) ** 2);
  const spread = Math.sqrt(weightedMean(squares, ofWorkers)) || usual / 2;
  const earnings = usual * weightedMean(wages, weights);
  const alpha = (usual * usual) / (2 * earnings);
  const tilt = Math.max(weightedMean(lines.withoutWork.map(Math.abs), weights), earnings / 2) / (usual / 2);
  const costs = boundSpec.fixedCosts ? indexParameters(boundSpec.fixedCosts, [earnings / 20]) : [];
  return [
    freeParameter("net_wage", alpha, justAboveZero(alpha)),
    ...indexParameters(boundSpec.shifters, [usual]),
    ...(costs.length === 1 ? [{ ...costs[0], lower: justAboveZero(earnings) }] : costs),
    freeParameter("beta_tilt", tilt),
    freeParameter("beta_precision", (tilt * tilt) / 4, 0),
    freeParameter("sigma", spread, justAboveZero(usual)),
  ];
}

export function hausmanProblem(boundSpec: BoundHausmanSpec, surveyed: Budget, context: ProblemContext): ModelProblem {
  const { sample } = surveyed;
  const { jointWage } = boundSpec;
  const setsOf = cachedBudgetSets(boundSpec);
  const budgetAt = (starts: readonly Parameter[]): Budget =>
    jointWage
      ? withMedianWages(
          surveyed,
          jointWage,
          starts.map(({ start }) => start),
        )
      : surveyed;
  const wageDefaults = jointWage ? jointWageParameters(jointWage, sample) : [];
  const initial = budgetAt(wageDefaults);
  const parameters = context.applyUserSettings([
    ...defaultParameters(boundSpec, initial, setsOf(initial)),
    ...wageDefaults,
  ]);
  const budget = budgetAt(parameters);
  const sets = setsOf(budget);
  const [{ hours }] = choosers(budget);
  if (parameters.some(({ fixed }) => !fixed) && hours.every((worked) => worked === 0)) {
    throw new InputError(
      `${sample.name}: "${boundSpec.worker}" works in no household, so there are no hours to explain. Check "hours" and data.where.`,
    );
  }
  const columns = covariateColumns(boundSpec, budget);
  const wages = jointWage && wageNodes(budget, jointWage, LIKELIHOOD_WAGE_GRID);
  const byNode = wages ? atWageNodes(budget, wages) : budget;
  const data = {
    ...(wages ? covariateColumns(boundSpec, byNode) : columns),
    lines: setsOf(byNode).lines,
    hours,
    weights: sample.weights,
    wages,
  };
  return {
    parameters,
    likelihood: hausmanLikelihood(data, parameters.length, context.threads),
    design: sample,
    // Long enough to average over the likelihood's many slight kinks.
    hessianStep: 0.3,
    whenUndefined:
      "hours that are impossible at the start values: a worker must want to work at some β < 0, which takes net_wage · wage + constant + covariates above zero. Raise the constant or lower the fixed costs, and keep beta_tilt above zero if beta_precision is 0.",
    diagnose: (estimate) => diagnosticsOf({ boundSpec, budget, sets, columns, parameters }, estimate),
  };
}
