// Histograms over households and their probabilities of each job.
import { choosers } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import type { Jobs } from "../../budget/jobs.js";
import type { Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { byJob, inPrices, jobWeights } from "./outcomes.js";
import { choicesIn, equivalized, type RegimeKey } from "./regime-choices.js";

/** The names of the histograms. Gross and disposable income are over the equivalence scale, and count persons. */
export const HISTOGRAMS = {
  chosenHours: (worker: string): string => `chosen hours of ${worker}`,
  fixedHours: (worker: string): string => `fixed hours of ${worker}`,
  workerEarnings: (worker: string): string => `earnings of ${worker}`,
  earnings: "earnings",
  gross: "gross income",
  disposable: "disposable income",
  children: "children's disposable income",
} as const;

export interface DistributionArgs {
  readonly regime: RegimeKey;
  /** `incomes` is disposable income alone, and `fit` adds chosen hours. */
  readonly scope: "incomes" | "fit" | "all";
  /** Households keep the jobs that they choose under this, in place of responding to `regime`. */
  readonly chosenUnder?: Policy;
}

function householdSums({ households, starts }: Jobs, values: Float64Array): Float64Array {
  const sums = new Float64Array(households);
  for (let i = 0, j = 0; i < households; i++) for (const end = starts[i + 1]; j < end; j++) sums[i] += values[j];
  return sums;
}

export const regimeDistributions: Measure<DistributionArgs, void> = {
  name: "distributions",
  compute(block, { regime, scope, chosenUnder }, histogram): void {
    const responding = choicesIn(block, regime);
    const { budget } = responding;
    const { choices } = chosenUnder ? choicesIn(block, chosenUnder) : responding;
    for (const run of choices) {
      const incomes = cachedIncomesAt(budget, run);
      const persons = jobWeights(run, block.persons);
      const disposable = equivalized(block, run, incomes.consumption);
      histogram(HISTOGRAMS.disposable).add(disposable, persons);
      if (block.children) histogram(HISTOGRAMS.children).add(disposable, jobWeights(run, block.children));
      if (scope === "incomes") continue;

      const weights = block.persons === block.weights ? persons : jobWeights(run, block.weights);
      for (const [k, { name }] of choosers(budget).entries()) {
        histogram(HISTOGRAMS.chosenHours(name)).add(run.hours[k], weights);
      }
      if (scope === "fit") continue;

      for (const [w, own] of incomes.workerEarnings.entries()) {
        const { name, fixed } = budget.workers[w];
        // A fixed worker earns the same in every job, and a household's probabilities may be spread over several runs.
        const counted = fixed ? householdSums(run, weights) : weights;
        histogram(HISTOGRAMS.workerEarnings(name)).add(inPrices(own, block.prices), counted);
      }
      const gross = byJob(run, budget.nonlaborIncome);
      for (let j = 0; j < gross.length; j++) gross[j] += incomes.earnings[j];
      histogram(HISTOGRAMS.earnings).add(inPrices(incomes.earnings, block.prices), weights);
      histogram(HISTOGRAMS.gross).add(equivalized(block, run, gross), persons);
    }
    for (const { name, fixed, hours } of scope === "all" ? budget.workers : []) {
      if (fixed) histogram(HISTOGRAMS.fixedHours(name)).add(hours, block.weights);
    }
  },
};
