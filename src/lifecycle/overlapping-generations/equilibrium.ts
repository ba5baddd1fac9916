import type { Economy } from "./economy.js";
import { type Market, pricesAt, type SteadyState } from "./markets.js";
import { bestPlan } from "./optimum.js";
import { type Career, careerRanges, openRanges, type Plan } from "./plan.js";

const EXACT = 1e-11;
const ROUGH = 1e-5;
const MOST_CAREERS = 20;

/** Clears a market under one of the two taxes, starting near an earlier steady state. */
export type Clearing = (market: Market, near: SteadyState) => SteadyState | undefined;

export interface Equilibrium {
  readonly state: SteadyState;
  /** What a household would gain by changing career at these prices, as a share of consumption. 0 in equilibrium. */
  readonly regret: number;
  /** By how much more the best career might beat the best that was found. */
  readonly doubt: number;
  readonly careersTried: number;
}

/** The economy in which a year can be shared between two parts of the hours set. Its steady state is a first guess. */
export function convexMarket(economy: Economy): Market {
  return { economy, ranges: economy.groups.map(openRanges), tolerance: ROUGH };
}

const careerOf = (plan: Plan): Career => plan.years.map((year) => year.part);

/** The steady state in which the first group, the only one that can have a choice of parts, follows `career`. */
function follow(economy: Economy, clear: Clearing, career: Career, near: SteadyState): Trial | undefined {
  const ranges = economy.groups.map((group, g) => (g === 0 ? careerRanges(career) : openRanges(group)));
  const state = clear({ economy, ranges, tolerance: EXACT }, near);
  if (!state) return undefined;
  const [followed] = state.plans;
  const { plan, doubt } = bestPlan(economy.groups[0], state.prices, followed) ?? { plan: followed, doubt: 0 };
  return { state, regret: (plan.value - followed.value) / followed.worth, doubt, reply: careerOf(plan) };
}

interface Trial extends Omit<Equilibrium, "careersTried"> {
  /** The best career at this trial's prices. */
  readonly reply: Career;
}

export function imposeCareer(
  economy: Economy,
  clear: Clearing,
  career: Career,
  near: SteadyState,
): Equilibrium | undefined {
  const trial = follow(economy, clear, career, near);
  return trial && { ...trial, careersTried: 1 };
}

/**
 * A career that is best at the prices that it brings about. Starting from the best career in the convex economy, each
 * is followed by the best reply to its own prices. If the replies go round in a circle, the careers that are best at
 * prices in between are tried too; if all of them are regretted, the least regretted is returned.
 */
export function findEquilibrium(economy: Economy, clear: Clearing, convex: SteadyState): Equilibrium | undefined {
  const seen = new Set<string>();
  const trials: Trial[] = [];

  function pursue(first: Career | undefined, start: SteadyState): void {
    let [career, near] = [first, start];
    while (career && !seen.has(career.join()) && seen.size < MOST_CAREERS) {
      seen.add(career.join());
      const trial = follow(economy, clear, career, near);
      if (!trial) return;
      trials.push(trial);
      [career, near] = [trial.reply, trial.state];
    }
  }

  function bestBetween(a: SteadyState, b: SteadyState, weight: number): Career | undefined {
    const baseRate = a.prices.baseRate + weight * (b.prices.baseRate - a.prices.baseRate);
    const logIntensity = a.logIntensity + weight * (b.logIntensity - a.logIntensity);
    const optimum = bestPlan(economy.groups[0], pricesAt(economy, logIntensity, { ...a.prices, baseRate }));
    return optimum && careerOf(optimum.plan);
  }

  const byRegret = (): Trial[] => trials.toSorted((a, b) => a.regret - b.regret);
  pursue(bestBetween(convex, convex, 0), convex);
  for (const weight of [0.5, 0.25, 0.75]) {
    const [first, second] = byRegret();
    if (!first || first.regret === 0) break;
    pursue(bestBetween(first.state, second?.state ?? convex, weight), first.state);
  }
  const [nearest] = byRegret();
  return nearest && { ...nearest, careersTried: seen.size };
}
