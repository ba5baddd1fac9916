// Histograms over households and their probabilities of each job.
import { choosers } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import type { Measure } from "../pass/measure.js";
import { byJob, jobWeights, workerEarnings } from "./outcomes.js";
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
}

export const regimeDistributions: Measure<DistributionArgs, void> = {
  name: "distributions",
  compute(block, { regime, scope }, histogram): void {
    const { budget, choices } = choicesIn(block, regime);
    const inPrices = (amounts: Float64Array): Float64Array =>
      block.prices === 1 ? amounts : amounts.map((amount) => block.prices * amount);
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

      for (const [w, own] of workerEarnings(budget, run).entries()) {
        const { name, fixed } = budget.workers[w];
        histogram(HISTOGRAMS.workerEarnings(name)).add(inPrices(fixed ? byJob(run, own, 0) : own), weights);
      }
      const gross = byJob(run, budget.nonlaborIncome);
      for (let j = 0; j < gross.length; j++) gross[j] += incomes.earnings[j];
      histogram(HISTOGRAMS.earnings).add(inPrices(incomes.earnings), weights);
      histogram(HISTOGRAMS.gross).add(equivalized(block, run, gross), persons);
    }
    for (const { name, fixed, hours } of scope === "all" ? budget.workers : []) {
      if (fixed) histogram(HISTOGRAMS.fixedHours(name)).add(hours, block.weights);
    }
  },
};
