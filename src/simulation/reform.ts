import type { Budget } from "../budget/budget.js";
import { parameterValue, type TaxSystem, withParameter } from "../budget/tax-file.js";
import { bindTax } from "../budget/tax-rules.js";
import { weightedMean } from "../numerics/statistics.js";
import { solveBalance } from "./balance.js";
import type { Behavior } from "./behavior.js";
import { type Means, meansOf, outcomesOf } from "./outcomes.js";

/** Means under one tax system. Some models add measures of their own. */
export interface Regime extends Means {
  readonly title: string;
  readonly deadweight_loss?: number;
}

export interface ReformResult {
  readonly reform: Regime;
  /** The solved value of the reform's `balance` parameter, or null if it has none. */
  readonly balanced_at: number | null;
  readonly equivalent_variation: { readonly mean: number };
}

export function regimeOf(behavior: Behavior, budget: Budget): Regime {
  const measures = Object.entries(behavior.measures?.(budget) ?? {});
  return {
    title: budget.tax.title,
    ...meansOf(budget, outcomesOf(budget, behavior.choices(budget))),
    ...Object.fromEntries(measures.map(([key, values]) => [key, weightedMean(values, budget.sample.weights)])),
  };
}

/** The reform's budget, balanced against the baseline's net revenue if the reform asks for that. */
export function reformBudget(
  behavior: Behavior,
  baseline: Budget,
  revenue: number,
  system: TaxSystem,
): { budget: Budget; balancedAt: number | null } {
  const under = (rules: TaxSystem): Budget => ({ ...baseline, tax: bindTax(rules, baseline.inputs) });
  const { balance } = system;
  if (balance === undefined) return { budget: under(system), balancedAt: null };
  const surplus = (value: number): number => {
    const budget = under(withParameter(system, balance, value));
    return meansOf(budget, outcomesOf(budget, behavior.choices(budget))).net_tax - revenue;
  };
  const place = system.place.at("balance");
  const balancedAt = solveBalance(surplus, parameterValue(system, balance, place), balance, place);
  return { budget: under(withParameter(system, balance, balancedAt)), balancedAt };
}

export function simulateReform(behavior: Behavior, baseline: Budget, revenue: number, system: TaxSystem): ReformResult {
  const { budget, balancedAt } = reformBudget(behavior, baseline, revenue, system);
  return {
    reform: regimeOf(behavior, budget),
    balanced_at: balancedAt,
    equivalent_variation: {
      mean: weightedMean(behavior.equivalentVariation(baseline, budget), baseline.sample.weights),
    },
  };
}
