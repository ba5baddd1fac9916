// What a reform is worth to households.
import type { Budget } from "../../budget/budget.js";
import { hasSameResources } from "../../budget/scenario.js";
import { dot } from "../../numerics/linear-algebra.js";
import type { Block, Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { type Grouping, sumByGroup } from "../population/groups.js";
import { inPrices } from "./outcomes.js";
import { isSameBudget } from "./regime-choices.js";

export interface PolicyChange {
  readonly from: Policy;
  readonly to: Policy;
}

export interface WelfareArgs extends PolicyChange {
  /** The least gain or loss that counts. */
  readonly threshold: number;
  readonly groupings: readonly Grouping[];
}

interface Gains<Total> {
  readonly variation: Total;
  readonly winners: Total;
  readonly losers: Total;
}

export interface WelfareSums extends Gains<number> {
  /** By grouping, and then by group. */
  readonly groups: readonly (Gains<Float64Array> & { readonly households: Float64Array })[];
  /** Above zero if the reform changes real wages or non-labor incomes. */
  readonly changedResources: number;
}

/** Each household's expected equivalent variation: exactly zero where the budgets are the same. */
export function variationsIn({ behavior, prices }: Block, from: Budget, to: Budget): Float64Array {
  if (isSameBudget(from, to)) return new Float64Array(from.sample.households);
  return inPrices(behavior.equivalentVariation(from, to), prices);
}

function gainsIn({ behavior, prices }: Block, from: Budget, to: Budget, threshold: number): Gains<Float64Array> {
  const none = new Float64Array(from.sample.households);
  if (isSameBudget(from, to)) return { variation: none, winners: none, losers: none };
  const { variation, winners, losers } = behavior.welfare(from, to, threshold / prices);
  return { variation: inPrices(variation, prices), winners, losers };
}

export const welfareTotals: Measure<WelfareArgs, WelfareSums> = {
  name: "welfare",
  isLinear: true,
  compute(block, { from, to, threshold, groupings }): WelfareSums {
    const { weights, positions, isDerivative } = block;
    const [baseline, reform] = [block.budgetUnder(from), block.budgetUnder(to)];
    const { variation, winners, losers } = gainsIn(block, baseline, reform, threshold);
    const summed = <Total>(total: (values: Float64Array) => Total): Gains<Total> => ({
      variation: total(variation),
      winners: total(winners),
      losers: total(losers),
    });
    return {
      ...summed((values) => dot(values, weights)),
      groups: groupings.map((grouping) => ({
        ...summed((values) => sumByGroup(grouping, positions, weights, values)),
        households: isDerivative ? new Float64Array(grouping.labels.length) : sumByGroup(grouping, positions, weights),
      })),
      changedResources: Number(!isDerivative && !hasSameResources(baseline, reform)),
    };
  },
};

/** The total equivalent variation alone. From the reform to the baseline, it is minus the compensating variation. */
export const variationTotal: Measure<PolicyChange, number> = {
  name: "variation",
  isLinear: true,
  compute: (block, { from, to }) =>
    dot(variationsIn(block, block.budgetUnder(from), block.budgetUnder(to)), block.weights),
};
