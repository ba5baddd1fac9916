// Households with all that is unobserved drawn, so that the same one can be followed from one budget to another.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { withUntaxedSum } from "../../budget/scenario.js";
import type { Draws } from "../../models/behavior.js";
import type { Block, Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { HISTOGRAMS } from "./distributions.js";
import { byJob, inPrices, jobWeights } from "./outcomes.js";
import { equivalized, isSameBudget, untaxed } from "./regime-choices.js";

/**
 * One value for each draw, in shared memory. The set's household i has the draws i·count up to (i + 1)·count. A worker
 * whom the household's segment lacks has NaN.
 */
export interface DrawnOutcomes {
  readonly hours: Readonly<Record<string, Float64Array>>;
  readonly workerEarnings: Readonly<Record<string, Float64Array>>;
  readonly earnings: Float64Array;
  readonly netTax: Float64Array;
  readonly consumption: Float64Array;
  /** The equivalent variation against the first policy. */
  readonly gains: Float64Array;
}

export interface DrawSettings {
  readonly count: number;
  readonly seed: number;
}

function writeDraws(
  block: Block,
  draws: Draws,
  count: number,
  [baseline, budget]: Budget[],
  into: DrawnOutcomes,
): void {
  const jobs = draws.choose(budget);
  const at = (block.first + jobs.from) * count;
  const { prices } = block;
  const incomes = incomesAt(budget, jobs);
  for (const key of ["earnings", "netTax", "consumption"] as const) into[key].set(inPrices(incomes[key], prices), at);
  for (const [w, earnings] of incomes.workerEarnings.entries()) {
    const worker = budget.workers[w];
    into.hours[worker.name].set(jobs.hours[choosers(budget).indexOf(worker)] ?? byJob(jobs, worker.hours), at);
    into.workerEarnings[worker.name].set(inPrices(worker.fixed ? byJob(jobs, earnings, 0) : earnings, prices), at);
  }
  if (budget === baseline || isSameBudget(baseline, budget)) return;
  into.gains.set(inPrices(draws.equivalentVariation(baseline, budget), prices), at);
}

export const drawnOutcomes: Measure<
  DrawSettings & { readonly policies: readonly Policy[]; readonly into: readonly DrawnOutcomes[] },
  void
> = {
  name: "draws",
  compute(block, { count, seed, policies, into }): void {
    const budgets = policies.map((policy) => block.budgetUnder(policy));
    for (const draws of block.behavior.draws(count, seed)) {
      for (const [p, budget] of budgets.entries()) writeDraws(block, draws, count, [budgets[0], budget], into[p]);
    }
  },
};

/** Disposable income when each draw pays no tax but the head tax that leaves it its utility under the policy. */
export const lumpSumIncomes: Measure<DrawSettings & { readonly policy: Policy }, void> = {
  name: "lump-sum incomes",
  compute(block, { count, seed, policy }, histogram): void {
    const baseline = block.budgetUnder(policy);
    const free = untaxed(baseline);
    // A budget holds one sum for each household, so the draws are taken one at a time.
    for (let round = 0; round < count; round++) {
      const runs = [...block.behavior.draws(1, seed + round)];
      const sums = Float64Array.from(runs.flatMap((draws) => [...draws.equivalentVariation(free, baseline)]));
      const budget = withUntaxedSum(free, sums);
      for (const draws of runs) {
        const jobs = draws.choose(budget);
        const run = { ...jobs, probabilities: new Float64Array(jobs.households).fill(1) };
        const incomes = equivalized(block, run, incomesAt(budget, jobs).consumption);
        histogram(HISTOGRAMS.disposable).add(incomes, jobWeights(run, block.persons));
        if (block.children) histogram(HISTOGRAMS.children).add(incomes, jobWeights(run, block.children));
      }
    }
  },
};
