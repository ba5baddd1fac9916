// Histograms of the tax rates that those who choose face in their observed jobs.
import { taxRatesOf } from "../../budget/tax-rates.js";
import type { Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { choicesIn } from "./regime-choices.js";

export const RATE_KINDS = ["marginal", "participation"] as const;

/** The histograms are named by `RATE_KINDS`, and count workers with earnings. `step` is in the prices of the results. */
export const observedTaxRates: Measure<{ readonly policy: Policy; readonly step: number }, void> = {
  name: "tax rates",
  compute(block, { policy, step }, histogram): void {
    const { workers } = choicesIn(block, "survey").budget;
    if (workers.every(({ fixed }) => fixed)) return;
    const byWorker = taxRatesOf(
      { ...block.budgetUnder(policy), workers },
      step / block.prices,
      0,
      block.weights.length,
    );
    for (const rates of byWorker.filter((_, w) => !workers[w].fixed)) {
      const weights = block.weights.map((weight, i) => (Number.isNaN(rates.marginal[i]) ? 0 : weight));
      for (const kind of RATE_KINDS) histogram(kind).add(rates[kind], weights);
    }
  },
};
