// Given the marginal utility of wealth, each age is a problem of its own.
import { findRoot } from "../../numerics/roots.js";
import type { OlgHousehold } from "./economy.js";
import { felicity, leisureAt, logConsumptionAt } from "./preferences.js";

/** The marginal rate on earnings B is τ₀ + ψB, so the average rate is τ₀ + ψB/2. */
export interface EarningsTax {
  readonly baseRate: number;
  readonly progressivity: number;
}

export interface HouseholdPrices extends EarningsTax {
  readonly wage: number;
  readonly interest: number;
}

export function averageRate({ baseRate, progressivity }: EarningsTax, earnings: number): number {
  return baseRate + (progressivity * earnings) / 2;
}

export function marginalRate({ baseRate, progressivity }: EarningsTax, earnings: number): number {
  return baseRate + progressivity * earnings;
}

/** The first and last of the parts of the hours set that are open at some age. */
export type PartRange = readonly [first: number, last: number];

export interface YearChoice {
  /** The position in the hours set of the part that holds `hours`. */
  readonly part: number;
  readonly hours: number;
  readonly consumption: number;
  /** Earnings after tax. */
  readonly income: number;
  readonly felicity: number;
}

/**
 * Maximizes F(c, 1-h) + m (income(h) - c). With c optimized this is concave in h, so the best hours are the
 * desired ones if they are allowed, and otherwise the nearest allowed on one side or the other.
 */
export function bestYear(
  household: OlgHousehold,
  prices: HouseholdPrices,
  age: number,
  range: PartRange,
  logMarginal: number,
): YearChoice {
  const { preferences, parts } = household;
  const pay = prices.wage * household.productivity[age];

  const yearAt = (part: number, hours: number): YearChoice => {
    const logLeisure = Math.log(Math.max(1 - hours, Number.EPSILON));
    const logConsumption = logConsumptionAt(preferences, logMarginal, logLeisure);
    return {
      part,
      hours,
      consumption: Math.exp(logConsumption),
      income: pay * hours * (1 - averageRate(prices, pay * hours)),
      felicity: felicity(preferences, logConsumption, logLeisure),
    };
  };
  /** Hours beyond those desired at the net wage that they bring. It rises with hours. */
  const overwork = (hours: number): number =>
    hours - 1 + Math.min(2, leisureAt(preferences, logMarginal, pay * (1 - marginalRate(prices, pay * hours))));

  let [part, last] = range;
  while (part < last) {
    const middle = (part + last) >> 1;
    if (overwork(parts[middle][1]) >= 0) last = middle;
    else part = middle + 1;
  }
  const [from, to] = parts[part];
  if (from === to && part === range[0]) return yearAt(part, from);

  const atFrom = overwork(from);
  if (atFrom < 0) {
    const atTo = overwork(to);
    return yearAt(part, atTo <= 0 ? to : findRoot(overwork, { a: from, b: to, atA: atFrom, atB: atTo }, 1e-14));
  }
  const more = yearAt(part, from);
  if (part === range[0]) return more;
  const less = yearAt(part - 1, parts[part - 1][1]);
  const saved = more.income - more.consumption - (less.income - less.consumption);
  return Math.exp(logMarginal) * saved >= less.felicity - more.felicity ? more : less;
}
