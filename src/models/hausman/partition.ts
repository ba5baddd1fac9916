// Splits the line of β into intervals, on each of which a household chooses one segment, kink or end of its budget.
import { findRoot } from "../../numerics/roots.js";
import type { ChoiceProblem } from "./lines.js";
import { betaQuantile, type Taste } from "./taste.js";
import { type UtilitySlopes, utility, utilitySlopes } from "./utility.js";

/**
 * A local optimum on the budget line: desired hours are base + slope · β, and consumption is income + netWage · hours.
 */
export interface LocalOptimum {
  readonly base: number;
  readonly slope: number;
  readonly netWage: number;
  readonly income: number;
  /** Whether it is a tangency inside a segment. Otherwise hours are `base`, which no parameter moves. */
  readonly isTangent: boolean;
  /** It is a local optimum for the β from `low` to `high`. */
  readonly low: number;
  readonly high: number;
  /** Whether the virtual income here can be negative, so that a higher β need not mean more hours. */
  readonly hasNegativeIncome: boolean;
}

export interface TasteInterval {
  readonly from: number;
  readonly to: number;
  readonly optimum: LocalOptimum;
  /** Whether it ends where a local optimum elsewhere on the line becomes as good, so that hours jump. */
  readonly endsInTie: boolean;
}

export function hoursAt({ base, slope }: LocalOptimum, beta: number): number {
  return base + slope * beta;
}

export function isNotWorking({ base, isTangent }: LocalOptimum): boolean {
  return base === 0 && !isTangent;
}

export function utilityAt(problem: ChoiceProblem, optimum: LocalOptimum, beta: number): number {
  const hours = hoursAt(optimum, beta);
  return utility(problem, beta, hours, optimum.income + optimum.netWage * hours);
}

export function slopesAt(problem: ChoiceProblem, optimum: LocalOptimum, beta: number): UtilitySlopes {
  const hours = hoursAt(optimum, beta);
  return utilitySlopes(problem, beta, hours, optimum.income + optimum.netWage * hours);
}

/** The least and the greatest β at which base + slope · β is above `hours`. With a slope of 0, all β are or none is. */
function aboveFrom(base: number, slope: number, hours: number): number {
  if (slope === 0) return base > hours ? -Infinity : Infinity;
  return slope > 0 ? (hours - base) / slope : -Infinity;
}

function aboveTo(base: number, slope: number, hours: number): number {
  return slope < 0 ? (hours - base) / slope : Infinity;
}

/** The same for at or below `hours`. */
function belowFrom(base: number, slope: number, hours: number): number {
  if (slope === 0) return base > hours ? Infinity : -Infinity;
  return slope < 0 ? (hours - base) / slope : -Infinity;
}

function belowTo(base: number, slope: number, hours: number): number {
  return slope > 0 ? (hours - base) / slope : Infinity;
}

/** Every point that is a local optimum for some β between `lowest` and 0. */
function localOptima(problem: ChoiceProblem, lowest: number): LocalOptimum[] {
  const { lines, household, alpha, intercept, fixedCost, lumpSum } = problem;
  const { from, to, netWages, incomes, jumps } = lines;
  const optima: LocalOptimum[] = [];
  const addCorner = (hours: number, income: number, low: number, high: number): void => {
    if (Math.max(low, lowest) < Math.min(high, 0)) {
      // The virtual income that supports a point has the sign of αC + h(s - h), whatever β is.
      const hasNegativeIncome = hours > 0 && alpha * income + hours * (intercept - hours) < 0;
      optima.push({ base: hours, slope: 0, netWage: 0, income, isTangent: false, low, high, hasNegativeIncome });
    }
  };
  const first = lines.starts[household];
  const last = lines.starts[household + 1] - 1;
  const withoutWork = lines.withoutWork[household] + lumpSum;
  if (fixedCost > 0 || jumps[first] !== 0) addCorner(0, withoutWork, -Infinity, Infinity);
  for (let k = first; k <= last; k++) {
    const netWage = netWages[k];
    const base = alpha * netWage + intercept;
    const slope = incomes[k] + lumpSum - fixedCost;
    if (jumps[k] > 0 || (k === first && jumps[k] === 0 && fixedCost === 0)) {
      const income = from[k] === 0 ? withoutWork : slope + netWage * from[k];
      addCorner(from[k], income, belowFrom(base, slope, from[k]), belowTo(base, slope, from[k]));
    }
    let low = Math.max(aboveFrom(base, slope, from[k]), belowFrom(base, slope, to[k]));
    let high = Math.min(aboveTo(base, slope, from[k]), belowTo(base, slope, to[k]));
    if (Math.max(low, lowest) < Math.min(high, 0)) {
      optima.push({ base, slope, netWage, income: slope, isTangent: true, low, high, hasNegativeIncome: slope < 0 });
    }
    if (k < last && jumps[k + 1] > 0) continue;
    low = aboveFrom(base, slope, to[k]);
    high = aboveTo(base, slope, to[k]);
    if (k < last && jumps[k + 1] === 0) {
      const nextBase = alpha * netWages[k + 1] + intercept;
      const nextSlope = incomes[k + 1] + lumpSum - fixedCost;
      low = Math.max(low, belowFrom(nextBase, nextSlope, to[k]));
      high = Math.min(high, belowTo(nextBase, nextSlope, to[k]));
    }
    addCorner(to[k], slope + netWage * to[k], low, high);
  }
  return optima;
}

const COMPARISONS = 128;
const comparisonPoints = new WeakMap<Taste, number[]>();

/** Quantiles of β, closer together in the tails. */
function comparisonPointsOf(taste: Taste): number[] {
  let known = comparisonPoints.get(taste);
  if (!known) {
    const shares = Array.from(
      { length: COMPARISONS - 1 },
      (_, n) => Math.sin((Math.PI * (n + 1)) / (2 * COMPARISONS)) ** 2,
    );
    known = [1e-12, 1e-9, 1e-7, 1e-6, 1e-5, ...shares].map((share) => betaQuantile(taste, share));
    comparisonPoints.set(taste, known);
  }
  return known;
}

function bestAmong(problem: ChoiceProblem, candidates: readonly LocalOptimum[], beta: number): LocalOptimum {
  let best = candidates[0];
  let most = -Infinity;
  for (const candidate of candidates) {
    const level = utilityAt(problem, candidate, beta);
    if (level > most) {
      most = level;
      best = candidate;
    }
  }
  return best;
}

type MutableIntervals = { -readonly [Key in keyof TasteInterval]: TasteInterval[Key] }[];

function extend(
  intervals: MutableIntervals,
  from: number,
  to: number,
  optimum: LocalOptimum,
  endsInTie: boolean,
): void {
  const last = intervals.length > 0 ? intervals[intervals.length - 1] : undefined;
  if (last?.optimum === optimum) {
    last.to = to;
    last.endsInTie = endsInTie;
  } else if (to > from) intervals.push({ from, to, optimum, endsInTie });
  else if (last) last.endsInTie ||= endsInTie;
}

/** Adds the intervals from `from` to `to`, given the best of the candidates at each of the two. */
function addIntervals(
  intervals: MutableIntervals,
  problem: ChoiceProblem,
  candidates: readonly LocalOptimum[],
  [from, to]: readonly [number, number],
  [left, right]: readonly [LocalOptimum, LocalOptimum],
): void {
  if (left === right) {
    extend(intervals, from, to, left, false);
    return;
  }
  const lead = (beta: number): number => utilityAt(problem, left, beta) - utilityAt(problem, right, beta);
  const tie = findRoot(lead, { a: from, b: to, atA: lead(from), atB: lead(to) }, 1e-12 * (to - from));
  const third = candidates.length > 2 && tie > from && tie < to ? bestAmong(problem, candidates, tie) : left;
  if (third === left || third === right) {
    extend(intervals, from, tie, left, true);
    extend(intervals, tie, to, right, false);
    return;
  }
  addIntervals(intervals, problem, candidates, [from, tie], [left, third]);
  addIntervals(intervals, problem, candidates, [tie, to], [third, right]);
}

/**
 * The global optimum for every β from `taste.lowest` to 0. Where only one is a local optimum, as on any convex budget,
 * it is the best. Local optima with positive virtual incomes change places at most once, which a root finder locates.
 * Others can change back, so they are also compared at quantiles of β, at most 1.3% of households apart.
 */
export function partition(problem: ChoiceProblem, taste: Taste): TasteInterval[] {
  const optima = localOptima(problem, taste.lowest);
  const intervals: MutableIntervals = [];
  for (let from = taste.lowest, to = 0; from < 0; from = to, to = 0) {
    let only: LocalOptimum | undefined;
    let count = 0;
    for (const optimum of optima) {
      const next = optimum.low > from ? optimum.low : optimum.high;
      if (next > from && next < to) to = next;
      if (optimum.low > from || optimum.high <= from) continue;
      only = optimum;
      count++;
    }
    if (count < 2) {
      if (only) extend(intervals, from, to, only, false);
      continue;
    }
    const candidates = optima.filter(({ low, high }) => low <= from && from < high);
    const mayTieAgain = candidates.some(({ hasNegativeIncome }) => hasNegativeIncome);
    const ends = mayTieAgain ? [...comparisonPointsOf(taste).filter((beta) => beta > from && beta < to), to] : [to];
    let left = bestAmong(problem, candidates, from);
    let start = from;
    for (const end of ends) {
      const right = bestAmong(problem, candidates, end);
      addIntervals(intervals, problem, candidates, [start, end], [left, right]);
      left = right;
      start = end;
    }
  }
  return intervals;
}

/** Derivatives with respect to α, s and the fixed cost. */
export interface SupplyDerivatives {
  readonly alpha: number;
  readonly intercept: number;
  readonly cost: number;
}

/**
 * How the β between two intervals moves with the parameters. It is undefined where that does not matter, because hours
 * are continuous and above zero there.
 */
export function boundaryDerivatives(
  problem: ChoiceProblem,
  { to: beta, optimum: left, endsInTie }: TasteInterval,
  { optimum: right }: TasteInterval,
): SupplyDerivatives | undefined {
  if (!endsInTie) {
    if (!isNotWorking(left) && !isNotWorking(right)) return undefined;
    const { isTangent, slope, netWage } = isNotWorking(left) ? right : left;
    return isTangent ? { alpha: -netWage / slope, intercept: -1 / slope, cost: beta / slope } : undefined;
  }
  const [one, other] = [slopesAt(problem, left, beta), slopesAt(problem, right, beta)];
  if (one.beta === other.beta) return undefined;
  const factor = -1 / (one.beta - other.beta);
  return {
    alpha: factor * (one.alpha - other.alpha),
    intercept: factor * (one.intercept - other.intercept),
    cost: -factor * ((isNotWorking(left) ? 0 : one.consumption) - (isNotWorking(right) ? 0 : other.consumption)),
  };
}
