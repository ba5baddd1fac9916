import type { OlgEconomy } from "./economy.js";
import { type ClearingProblem, pricesAt, type SteadyState } from "./markets.js";
import { bestPlan } from "./optimum.js";
import { type Career, careerRanges, type LifetimePlan, openRanges } from "./plan.js";

const EXACT = { tolerance: 1e-11, slack: 1e-7 } as const;
/** If all ages are alike, the convex economy's saving jumps at r = δ. The jump is as good a guess as a root. */
const ROUGH = { tolerance: 1e-5, slack: Infinity } as const;
const MOST_CAREERS = 20;
/** Branch and bound that reaches its limit costs as much as a hundred ordinary household problems. */
const MOST_UNFINISHED = 2;
const LARGE_REGRET = 1e-3;
/** Shifts in ln K/L and in the base rate, at which to look for other careers when the near ones do badly. */
const FARTHER_PRICES = [0.1, -0.1, 0.3, -0.3, 0.9, -0.9].flatMap((shift) => [
  [shift, 0],
  [0, -shift / 3],
]);

/** Clears a market under one of the two taxes, starting near an earlier steady state. */
export type Clearing = (market: ClearingProblem, near: SteadyState) => SteadyState | undefined;

export interface Equilibrium {
  readonly state: SteadyState;
  /** What a household would gain by changing career at these prices, as a share of consumption. 0 in equilibrium. */
  readonly regret: number;
  /** By how much more the best career might beat the best that was found. */
  readonly optimalityGap: number;
  readonly careersTried: number;
}

/** The economy in which a year can be shared between two parts of the hours set. Its steady state is a first guess. */
export function convexClearingProblem(economy: OlgEconomy): ClearingProblem {
  return { economy, ranges: economy.groups.map(openRanges), ...ROUGH };
}

const careerOf = (plan: LifetimePlan): Career => plan.years.map((year) => year.part);

/** The steady state in which the first group, the only one that can have a choice of parts, follows `career`. */
function steadyStateWithCareer(
  economy: OlgEconomy,
  clear: Clearing,
  career: Career,
  near: SteadyState,
): Trial | undefined {
  const ranges = economy.groups.map((group, g) => (g === 0 ? careerRanges(career) : openRanges(group)));
  const state = clear({ economy, ranges, ...EXACT }, near);
  if (!state) return undefined;
  const [followed] = state.plans;
  const { plan, optimalityGap } = bestPlan(economy.groups[0], state.prices, followed) ?? {
    plan: followed,
    optimalityGap: 0,
  };
  return {
    state,
    regret: (plan.value - followed.value) / followed.consumptionScale,
    optimalityGap,
    bestResponse: careerOf(plan),
  };
}

interface Trial extends Omit<Equilibrium, "careersTried"> {
  /** The best career at this trial's prices. */
  readonly bestResponse: Career;
}

export function imposeCareer(
  economy: OlgEconomy,
  clear: Clearing,
  career: Career,
  near: SteadyState,
): Equilibrium | undefined {
  const trial = steadyStateWithCareer(economy, clear, career, near);
  return trial && { ...trial, careersTried: 1 };
}

/**
 * A career that is best at the prices that it brings about. Starting from the best career in the convex economy, each
 * is followed by the best response to its own prices. If the responses cycle, the careers that are best at
 * prices in between and around are tried too; if none is an equilibrium, the one with the least regret is returned.
 */
export function findEquilibrium(economy: OlgEconomy, clear: Clearing, convex: SteadyState): Equilibrium | undefined {
  const seen = new Set<string>();
  const trials: Trial[] = [];
  let unfinished = 0;
  const isWithinLimits = (): boolean => seen.size < MOST_CAREERS && unfinished < MOST_UNFINISHED;

  function iterateBestResponses(first: Career | undefined, start: SteadyState): void {
    let [career, near] = [first, start];
    while (career && !seen.has(career.join()) && (trials.length === 0 || isWithinLimits())) {
      seen.add(career.join());
      const trial = steadyStateWithCareer(economy, clear, career, near);
      if (!trial) return;
      trials.push(trial);
      if (trial.optimalityGap > 0) unfinished++;
      [career, near] = [trial.bestResponse, trial.state];
    }
  }

  function iterateFromPricesNear(state: SteadyState, intensityShift: number, rateShift: number): void {
    if (!isWithinLimits()) return;
    const tax = { ...state.prices, baseRate: state.prices.baseRate + rateShift };
    const optimum = bestPlan(economy.groups[0], pricesAt(economy, state.logIntensity + intensityShift, tax));
    if (optimum?.optimalityGap && trials.length > 0) unfinished++;
    iterateBestResponses(optimum && careerOf(optimum.plan), state);
  }

  const byRegret = (): Trial[] => trials.toSorted((a, b) => a.regret - b.regret);
  iterateFromPricesNear(convex, 0, 0);
  for (const weight of [0.5, 0.25, 0.75]) {
    const [first, second] = byRegret();
    if (!first || first.regret <= first.optimalityGap) break;
    const [from, to] = [first.state, second?.state ?? convex];
    const rateGap = to.prices.baseRate - from.prices.baseRate;
    iterateFromPricesNear(from, weight * (to.logIntensity - from.logIntensity), weight * rateGap);
  }
  for (const [intensityShift, rateShift] of FARTHER_PRICES) {
    const [first] = byRegret();
    if (first && first.regret < LARGE_REGRET + first.optimalityGap) break;
    iterateFromPricesNear(convex, intensityShift, rateShift);
  }
  const [nearest] = byRegret();
  return nearest && { ...nearest, careersTried: seen.size };
}
