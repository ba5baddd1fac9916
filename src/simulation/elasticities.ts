import { type Budget, choosers } from "../budget/budget.js";
import { withUntaxedSum } from "../budget/scenario.js";
import type { Behavior } from "../models/behavior.js";
import { dot } from "../numerics/linear-algebra.js";
import { sum } from "../numerics/statistics.js";
import { byWorker, type Outcomes, type Supply, supplyOf } from "./outcomes.js";

/** Of participation, of the hours of those who work, and of mean hours, which is the sum of the two. */
export interface MarginElasticities {
  readonly extensive: number | null;
  readonly intensive: number | null;
  readonly total: number | null;
}

export interface WorkerElasticities {
  /** By whose gross wage rises. */
  readonly wage: Readonly<Record<string, Readonly<Record<"uncompensated" | "compensated", MarginElasticities>>>>;
  /** To an untaxed sum, as a share of each household's disposable income. */
  readonly income: MarginElasticities;
  /** To non-labor income before tax. */
  readonly nonlabor_income: MarginElasticities;
}

/** By the worker who responds. */
export type ElasticityTable = Readonly<Record<string, WorkerElasticities>>;

/** Labor supply before and after each rise. Lists go by whose wage rises. */
export interface Responses {
  readonly before: Supply;
  readonly uncompensated: readonly Supply[];
  readonly compensated: readonly Supply[];
  readonly income: Supply;
  readonly nonlabor: Supply;
}

function withWageRise(baseline: Budget, name: string, step: number): Budget {
  return { ...baseline, wageFactors: { [name]: new Float64Array(baseline.sample.households).fill(1 + step) } };
}

/** A negative income rises by a share of its size, so that every household gets richer. */
export function responsesOf(behavior: Behavior, baseline: Budget, before: Outcomes, step: number): Responses {
  const under = (budget: Budget): Supply => supplyOf(budget, behavior.choices(budget));
  const raised = baseline.workers.map(({ name }) => withWageRise(baseline, name, step));
  return {
    before,
    uncompensated: raised.map(under),
    compensated: raised.map((budget) => supplyOf(budget, behavior.compensatedChoices(baseline, budget))),
    income: under(
      withUntaxedSum(
        baseline,
        before.consumption.map((income) => step * Math.abs(income)),
      ),
    ),
    nonlabor: under({
      ...baseline,
      nonlaborIncome: baseline.nonlaborIncome.map((income) => income + step * Math.abs(income)),
    }),
  };
}

const UNDEFINED: MarginElasticities = { extensive: null, intensive: null, total: null };

/** Each is log(mean after / mean before) / log(1 + step), so that the two margins add up to the total. */
function marginsOf(before: Supply, after: Supply, w: number, weights: Float64Array, step: number): MarginElasticities {
  const [extensive, total] = (["participation", "hours"] as const).map(
    (key) => Math.log(dot(after[key][w], weights) / dot(before[key][w], weights)) / Math.log1p(step),
  );
  return Number.isFinite(extensive + total) ? { extensive, intensive: total - extensive, total } : UNDEFINED;
}

export function elasticityTable(
  baseline: Budget,
  responses: Responses,
  weights: Float64Array,
  step: number,
): ElasticityTable {
  const hasNonlabor = sum(weights.map((weight, i) => weight * Math.abs(baseline.nonlaborIncome[i]))) > 0;
  const entries = choosers(baseline).map((worker) => {
    const to = (after: Supply): MarginElasticities =>
      marginsOf(responses.before, after, baseline.workers.indexOf(worker), weights, step);
    const own = {
      wage: byWorker(baseline, (w) => ({
        uncompensated: to(responses.uncompensated[w]),
        compensated: to(responses.compensated[w]),
      })),
      income: to(responses.income),
      nonlabor_income: hasNonlabor ? to(responses.nonlabor) : UNDEFINED,
    };
    return [worker.name, own] as const;
  });
  return Object.fromEntries(entries);
}
