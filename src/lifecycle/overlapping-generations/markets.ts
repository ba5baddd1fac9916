// Steady states in which each group is held to given ranges of the hours set.
import { GOLDEN } from "../../numerics/golden.js";
import { findRoot } from "../../numerics/roots.js";
import { rootNear } from "../root-near.js";
import { factorPrices } from "./ces.js";
import type { OlgEconomy } from "./economy.js";
import { assetsOf, convexPlan, type LifetimePlan } from "./plan.js";
import type { EarningsTax, HouseholdPrices, PartRange } from "./year.js";

/** Sums over the living, with the youngest cohort of size 1. */
export interface Totals {
  readonly output: number;
  readonly capital: number;
  readonly hours: number;
  readonly labor: number;
  readonly consumption: number;
  readonly revenue: number;
}

export interface SteadyState {
  /** ln K/L */
  readonly logIntensity: number;
  readonly prices: HouseholdPrices;
  /** One for each group. */
  readonly plans: readonly LifetimePlan[];
  readonly totals: Totals;
}

export interface ClearingProblem {
  readonly economy: OlgEconomy;
  /** For each group and age. */
  readonly ranges: readonly (readonly PartRange[])[];
  /** In ln K/L and in the base rate. */
  readonly tolerance: number;
  /** How far from clearing a market may be, as a share, where its excess jumps over zero. */
  readonly slack: number;
}

export function pricesAt(
  { technology }: OlgEconomy,
  logIntensity: number,
  { baseRate, progressivity }: EarningsTax,
): HouseholdPrices {
  const { wage, interest } = factorPrices(technology, logIntensity);
  return { wage, interest, baseRate, progressivity };
}

/** Age j = 1, 2, ... weighs (1+n)^-(j-1). Its savings are the next period's capital: K = Σ a_j (1+n)^-j. */
function totalsOf(
  economy: OlgEconomy,
  logIntensity: number,
  prices: HouseholdPrices,
  plans: readonly LifetimePlan[],
): Totals {
  let [capital, hours, labor, consumption, income] = [0, 0, 0, 0, 0];
  economy.groups.forEach(({ share, productivity }, g) => {
    const assets = assetsOf(plans[g], prices.interest);
    let size = share;
    plans[g].years.forEach((year, age) => {
      hours += size * year.hours;
      labor += size * year.hours * productivity[age];
      consumption += size * year.consumption;
      income += size * year.income;
      size /= 1 + economy.growth;
      capital += size * assets[age];
    });
  });
  const output = labor * factorPrices(economy.technology, logIntensity).outputPerLabor;
  return { output, capital, hours, labor, consumption, revenue: prices.wage * labor - income };
}

/** A K/L so high that it equals a lifetime's wages. Coming down from there finds the steady state with most capital. */
function highCapitalIntensity({ technology, groups }: OlgEconomy): number {
  let logIntensity = 30;
  for (let i = 0; i < 20 && logIntensity > -20; i++) {
    logIntensity = Math.log(groups[0].productivity.length * factorPrices(technology, logIntensity).wage);
  }
  return Math.max(logIntensity, -20);
}

/** The share of the capital that firms use which households do not hold. */
function shortageIn({ totals, logIntensity }: SteadyState): number {
  return 1 - totals.capital / totals.labor / Math.exp(logIntensity);
}

/** The steady state in which households hold the capital that firms use, under a given tax. */
export function clearCapitalMarket(
  market: ClearingProblem,
  tax: EarningsTax,
  near?: SteadyState,
): SteadyState | undefined {
  const { economy, ranges, tolerance, slack } = market;
  let guesses = near?.plans;
  const tried = new Map<number, SteadyState>();
  const shortage = (logIntensity: number): number => {
    const prices = pricesAt(economy, logIntensity, tax);
    const plans = economy.groups.flatMap(
      (group, g) => convexPlan(group, prices, ranges[g], guesses?.[g].logMarginal) ?? [],
    );
    if (plans.length < ranges.length) return 1; // A group that can afford no consumption saves nothing.
    guesses = plans;
    const state = { logIntensity, prices, plans, totals: totalsOf(economy, logIntensity, prices, plans) };
    tried.set(logIntensity, state);
    return shortageIn(state);
  };
  const search = { step: near ? 0.01 : 0.5, longestStep: 0.5, reach: 20, tolerance };
  const root = rootNear(shortage, near?.logIntensity ?? highCapitalIntensity(economy), search);
  const state = root === undefined ? undefined : tried.get(root);
  if (state && Math.abs(shortageIn(state)) < slack) return state;
  return near && clearCapitalMarket(market, tax);
}

export interface YieldTarget {
  readonly measure: "level" | "share";
  readonly amount: number;
}

export function yieldOf({ totals }: SteadyState, measure: YieldTarget["measure"]): number {
  return measure === "level" ? totals.revenue : totals.revenue / totals.output;
}

/** If `isMet`, `state` raises the target. Otherwise it is the top of the Laffer curve, or undefined if there is none. */
export interface YieldSearch {
  readonly isMet: boolean;
  readonly state?: SteadyState;
}

const SCAN_STEP = 0.05;

/**
 * A base rate at which `surplus` is not negative, or else the one at which it is greatest. Bounds on hours can give the
 * Laffer curve several humps, so rates are scanned before a golden-section search refines the best.
 */
function searchLafferCurve(surplus: (baseRate: number) => number): number {
  let best = -1;
  for (let i = 1; i < 2 / SCAN_STEP && surplus(best) < 0; i++) {
    if (surplus(i * SCAN_STEP - 1) > surplus(best)) best = i * SCAN_STEP - 1;
  }
  let [low, high] = [best - SCAN_STEP, best + SCAN_STEP];
  while (surplus(best) < 0 && high - low > 1e-3) {
    const other = best + (1 - GOLDEN) * (high - best > best - low ? high - best : low - best);
    const [better, worse] = surplus(other) > surplus(best) ? [other, best] : [best, other];
    [best, low, high] = worse < better ? [better, worse, high] : [better, low, worse];
  }
  return best;
}

/** The steady state whose base rate τ₀ raises a given yield, on the rising side of the Laffer curve. */
export function meetYield(
  market: ClearingProblem,
  guess: EarningsTax,
  target: YieldTarget,
  near: SteadyState,
): YieldSearch {
  let latest = near;
  const tried = new Map<number, SteadyState | undefined>();
  const surplus = (baseRate: number): number => {
    if (!tried.has(baseRate)) {
      const tax = { baseRate, progressivity: guess.progressivity };
      tried.set(baseRate, baseRate < 1 ? clearCapitalMarket(market, tax, latest) : undefined);
    }
    const state = tried.get(baseRate);
    latest = state ?? latest;
    // Rates without a steady state rank below all others, and the highest of them last.
    return state ? yieldOf(state, target.measure) - target.amount : -1e3 * near.totals.output * Math.exp(baseRate);
  };

  let enough = guess.baseRate;
  for (let step = 0.005; surplus(enough) < 0; step *= 3) {
    const [below, higher] = [enough, enough + step];
    if (surplus(higher) >= 0) {
      const bracket = { a: below, b: higher, atA: surplus(below), atB: surplus(higher) };
      return met(findRoot(surplus, bracket, market.tolerance));
    }
    if (surplus(higher) > surplus(below)) {
      enough = higher;
      continue;
    }
    enough = searchLafferCurve(surplus);
    if (surplus(enough) < 0) return { isMet: false, state: tried.get(enough) };
  }
  return met(rootNear(surplus, enough, { step: 0.005, reach: 100, tolerance: market.tolerance }));

  function met(baseRate: number | undefined): YieldSearch {
    const state = baseRate === undefined ? undefined : tried.get(baseRate);
    const scale = target.measure === "level" ? near.totals.output : 1;
    const isMet = !!state && Math.abs(yieldOf(state, target.measure) - target.amount) < market.slack * scale;
    return isMet ? { isMet, state } : { isMet };
  }
}
