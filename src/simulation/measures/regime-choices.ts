// The budget and the choices that a measure is taken on.
import { type Budget, observedJobs } from "../../budget/budget.js";
import { changesNothing, withoutTax } from "../../budget/scenario.js";
import type { Choices } from "../../models/behavior.js";
import { memoize } from "../../numerics/memoize.js";
import type { Block } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";

/**
 * Households respond to a policy; or keep the jobs and wages of the survey; or pay no tax but the head tax that leaves
 * them their utility under `lumpSumFor`.
 */
export type RegimeKey = Policy | "survey" | { readonly lumpSumFor: Policy };

export interface RegimeChoices {
  readonly budget: Budget;
  readonly choices: readonly Choices[];
}

export const untaxed: (budget: Budget) => Budget = memoize(withoutTax);

const unchanged = memoize((reform: Budget) => memoize((baseline: Budget) => changesNothing(baseline, reform)));
export const isSameBudget = (baseline: Budget, reform: Budget): boolean => unchanged(reform)(baseline);

/** The households at the wages that the survey reports, and at imputed ones only where it has none. */
const surveyChoices = memoize((estimated: Budget): RegimeChoices => {
  const workers = estimated.workers.map((worker) => {
    const { wages, reportedWages } = worker;
    return { ...worker, wages: reportedWages?.map((wage, i) => (Number.isNaN(wage) ? wages[i] : wage)) ?? wages };
  });
  const budget = { ...estimated, workers };
  const probabilities = new Float64Array(budget.sample.households).fill(1);
  return { budget, choices: [{ ...observedJobs(budget), probabilities }] };
});

export function choicesIn(block: Block, regime: RegimeKey): RegimeChoices {
  if (regime === "survey") return surveyChoices(block.economy.baseline);
  if ("lumpSumFor" in regime) {
    const baseline = block.budgetUnder(regime.lumpSumFor);
    const budget = untaxed(baseline);
    return { budget, choices: [...block.behavior.compensatedChoices(baseline, budget)] };
  }
  const budget = block.budgetUnder(regime);
  return { budget, choices: block.choices(budget) };
}

/** Incomes in each job, in the prices of the results and over the equivalence scale. */
export function equivalized(
  { scales, prices }: Block,
  { from, households, starts }: Choices,
  incomes: Float64Array,
): Float64Array {
  if (!scales && prices === 1) return incomes;
  const result = new Float64Array(incomes.length);
  for (let i = 0, j = 0; i < households; i++) {
    const scale = (scales ? scales[from + i] : 1) / prices;
    for (const end = starts[i + 1]; j < end; j++) result[j] = incomes[j] / scale;
  }
  return result;
}
