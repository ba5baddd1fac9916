// Hours and money, summed within groups of households.

import type { OutcomeSums } from "../means.js";
import type { Measure } from "../pass/measure.js";
import { type Grouping, sumByGroup } from "../population/groups.js";
import { outcomesOf } from "./outcomes.js";
import { choicesIn, type RegimeKey } from "./regime-choices.js";

/** Gives sums by grouping, and then by group. */
export const groupTotals: Measure<
  { readonly regime: RegimeKey; readonly groupings: readonly Grouping[] },
  OutcomeSums[][]
> = {
  name: "groups",
  compute(block, { regime, groupings }): OutcomeSums[][] {
    const { budget, choices } = choicesIn(block, regime);
    const outcomes = outcomesOf(budget, choices, block.prices);
    return groupings.map((grouping) => {
      const total = (values?: Float64Array): Float64Array =>
        sumByGroup(grouping, block.positions, block.weights, values);
      const [households, earnings, netTax, consumption] = [
        undefined,
        outcomes.earnings,
        outcomes.netTax,
        outcomes.consumption,
      ].map(total);
      const [hours, working] = [outcomes.hours.map(total), outcomes.participation.map(total)];
      return grouping.labels.map((_, g) => ({
        households: households[g],
        workers: Object.fromEntries(
          budget.workers.map(({ name }, w) => [
            name,
            {
              households: households[g],
              hours: hours[w][g],
              working: working[w][g],
              idle: households[g] - working[w][g],
            },
          ]),
        ),
        earnings: earnings[g],
        netTax: netTax[g],
        consumption: consumption[g],
      }));
    });
  },
};
