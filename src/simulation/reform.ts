import type { Budget } from "../budget/budget.js";
import { budgetUnder, changesNothing } from "../budget/scenario.js";
import type { Behavior } from "../models/behavior.js";
import { weightedMean } from "../numerics/statistics.js";
import { parameterValue, type TaxSystem, withParameter } from "../tax/tax-system.js";
import { type Balance, solveBalance } from "./balance.js";
import { changeIn, type Means, ratio, revenueOf } from "./outcomes.js";

export interface Reform {
  readonly budget: Budget;
  readonly balance?: Balance;
}

export interface BalanceTarget {
  readonly means: Means;
  /** How closely to balance, as a share of mean gross income. */
  readonly precision: number;
  readonly guess?: Balance;
}

/** The reform's budget, balanced against the baseline's net revenue if the reform asks for that. */
export function reformOf(
  behavior: Behavior,
  baseline: Budget,
  system: TaxSystem,
  { means, precision, guess }: BalanceTarget,
): Reform {
  const name = system.balance;
  if (name === undefined) return { budget: budgetUnder(baseline, system) };
  const place = system.place.at("balance");
  const at = (value: number): Budget => budgetUnder(baseline, withParameter(system, name, value));
  const income = Math.abs(means.consumption) + Math.abs(means.net_tax);
  const problem = {
    name,
    place,
    start: parameterValue(system, name, place),
    tolerance: precision * income,
    jump: 1e-4 * income,
    surplus(value: number): number {
      const budget = at(value);
      return revenueOf(budget, behavior.choices(budget)) - means.net_tax;
    },
    direction(value: number): number {
      const [here, above] = [value, value + (1e-3 * Math.abs(value) || 1e-3)].map(at);
      return Math.sign(revenueOf(above, behavior.choices(here)) - revenueOf(here, behavior.choices(here)));
    },
  };
  const balance = solveBalance(problem, guess);
  return { budget: at(balance.at), balance };
}

/** Each household's expected equivalent variation: exactly zero where the budgets are the same. */
export function gainsOf(behavior: Behavior, baseline: Budget, budget: Budget): Float64Array {
  if (changesNothing(baseline, budget)) return new Float64Array(baseline.sample.households);
  return behavior.equivalentVariation(baseline, budget);
}

export function meanGain(behavior: Behavior, baseline: Budget, budget: Budget): number {
  return weightedMean(gainsOf(behavior, baseline, budget), baseline.sample.weights);
}

/**
 * The revenue to set against welfare: the budget's own `revenue`, unless welfare is measured at other hours than those
 * worked. The tax on the difference would then count for the treasury and not against the household.
 */
export function welfareRevenue(behavior: Behavior, budget: Budget, revenue: number): number {
  return behavior.desiredChoices ? revenueOf(budget, behavior.desiredChoices(budget)) : revenue;
}

export interface Decomposition {
  /** `mechanical` is the change if nobody changed jobs. */
  readonly net_tax: { readonly mechanical: number; readonly behavioral: number };
  readonly hours: Readonly<Record<string, { readonly participation: number; readonly hours_of_workers: number }>>;
}

/** Mean hours are P·h, with h those of workers. So Δ(P·h) = h̄ ΔP + P̄ Δh exactly, a bar being the mean of both. */
export function decompose(before: Means, after: Means, unmovedRevenue: number): Decomposition {
  const change = changeIn(before, after);
  const hours = Object.keys(before.hours).map((name) => {
    const [first, second] = [before, after].map((means) => ratio(means.hours[name], means.participation[name]));
    const participation = (change.participation[name] * ((first ?? second ?? 0) + (second ?? first ?? 0))) / 2;
    return [name, { participation, hours_of_workers: change.hours[name] - participation }] as const;
  });
  return {
    net_tax: { mechanical: unmovedRevenue - before.net_tax, behavioral: after.net_tax - unmovedRevenue },
    hours: Object.fromEntries(hours),
  };
}
