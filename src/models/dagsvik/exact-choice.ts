// The choice at one known taste and wage, from the first-order condition on each segment of the budget. No grid is
// used.
import type { Budget } from "../../budget/budget.js";
import { insideEnd, jumpsBetween, segmentsOf } from "../../budget/segments.js";
import { findRoot } from "../../numerics/roots.js";
import type { DagsvikSample } from "./bound-spec.js";
import { LONGEST } from "./line.js";
import { cachedSchedules } from "./line-builders.js";
import { type BoxCoxPreferences, disutilityOfWork, surplusNeeded, tangentTaste, utilityOf } from "./utility.js";

export interface Bundle {
  readonly hours: number;
  /** Consumption less subsistence. */
  readonly surplus: number;
}

/** On it, surplus = intercept + netWage · hours. An end at a jump lies slightly inside the segment. */
export interface SurplusSegment {
  readonly from: number;
  readonly to: number;
  readonly netWage: number;
  readonly intercept: number;
}

/** Household i's budget line at the budget's own wage. */
export function surplusSegments({ maxHours, subsistence }: DagsvikSample, budget: Budget, i: number): SurplusSegment[] {
  const segments = segmentsOf(cachedSchedules(budget, maxHours).schedules, i, LONGEST * maxHours);
  return segments.map((own, k) => ({
    from: k > 0 && jumpsBetween(segments[k - 1], own) ? insideEnd(own, "from") : own.from,
    to: k + 1 < segments.length && jumpsBetween(own, segments[k + 1]) ? insideEnd(own, "to") : own.to,
    netWage: own.netWage,
    intercept: own.virtualIncome - subsistence[i],
  }));
}

/** Stands for an infinite log κ, which a root finder cannot use. */
const EXTREME = 1000;

/** The hours on a segment at which g(h) = log κ, or the nearer end, where consumption follows `surplusAt`. */
function tangencyOn(
  preferences: BoxCoxPreferences,
  { from, to, netWage }: SurplusSegment,
  logTaste: number,
  surplusAt: (hours: number) => number,
): number {
  if (!(netWage > 0 && to > from)) return from;
  const gap = (hours: number): number => {
    const surplus = surplusAt(hours);
    if (surplus <= 0) return EXTREME;
    const own = surplus < Infinity ? tangentTaste(preferences, surplus, hours, netWage) - logTaste : -EXTREME;
    return own > -EXTREME ? Math.min(own, EXTREME) : -EXTREME;
  };
  const atA = gap(from);
  if (atA <= 0) return from;
  const atB = gap(to);
  return atB >= 0 ? to : findRoot(gap, { a: from, b: to, atA, atB }, 1e-13 * preferences.maxHours);
}

export interface BestBundle extends Bundle {
  /** -∞ for a household that cannot get above subsistence. It comes as near as it can. */
  readonly utility: number;
}

export function bestOnSegments(
  preferences: BoxCoxPreferences,
  segments: readonly SurplusSegment[],
  logTaste: number,
): BestBundle {
  const taste = Math.exp(logTaste);
  let best = { hours: 0, surplus: -Infinity, utility: -Infinity };
  for (const segment of segments) {
    const surplusAt = (hours: number): number => segment.intercept + segment.netWage * hours;
    const hours = tangencyOn(preferences, segment, logTaste, surplusAt);
    const surplus = surplusAt(hours);
    const utility = utilityOf(preferences, taste, surplus, disutilityOfWork(preferences, hours));
    const isNearer = best.utility === -Infinity && best.surplus <= 0 && surplus > best.surplus;
    if (utility > best.utility || isNearer) best = { hours, surplus, utility };
  }
  return best;
}

/** The untaxed sum that makes the line `before` as good as the line `after`. */
export function variationOnSegments(
  preferences: BoxCoxPreferences,
  before: readonly SurplusSegment[],
  after: readonly SurplusSegment[],
  logTaste: number,
): number {
  const { surplus, utility } = bestOnSegments(preferences, after, logTaste);
  const taste = Math.exp(logTaste);
  // Below subsistence only consumption counts.
  const neededAt = (hours: number): number =>
    utility > -Infinity ? surplusNeeded(preferences, taste, utility, disutilityOfWork(preferences, hours)) : surplus;
  let least = Infinity;
  for (const segment of before) {
    const hours = tangencyOn(preferences, segment, logTaste, neededAt);
    least = Math.min(least, neededAt(hours) - (segment.intercept + segment.netWage * hours));
  }
  return Math.abs(least) < 1e-10 * Math.abs(surplus) ? 0 : least;
}
