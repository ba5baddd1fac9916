// Splits the line of β into stretches, on each of which a household settles on one segment, kink or end of its budget.
import { findRoot } from "../../numerics/roots.js";
import type { Chooser } from "./lines.js";
import { quantileOf, type Taste } from "./taste.js";
import { utility } from "./utility.js";

/** A place on the budget line: desired hours are base + slope · β, and consumption is income + netWage · hours. */
export interface Position {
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
  readonly isContrary: boolean;
}

export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly position: Position;
  /** Whether it ends where a position elsewhere on the line becomes as good, so that hours leap. */
  readonly endsInTie: boolean;
}

export function hoursAt({ base, slope }: Position, beta: number): number {
  return base + slope * beta;
}

export function isIdle({ base, isTangent }: Position): boolean {
  return base === 0 && !isTangent;
}

export function utilityAt(chooser: Chooser, position: Position, beta: number): number {
  const hours = hoursAt(position, beta);
  return utility(chooser, beta, hours, position.income + position.netWage * hours);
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

/** Every position that is a local optimum for some β between `lowest` and 0. */
function localOptima(chooser: Chooser, lowest: number): Position[] {
  const { lines, household, alpha, intercept, fixedCost, lumpSum } = chooser;
  const { from, to, netWages, incomes, jumps } = lines;
  const positions: Position[] = [];
  const addCorner = (hours: number, income: number, low: number, high: number): void => {
    if (Math.max(low, lowest) < Math.min(high, 0)) {
      // The virtual income that supports a point has the sign of αC + h(s - h), whatever β is.
      const isContrary = hours > 0 && alpha * income + hours * (intercept - hours) < 0;
      positions.push({ base: hours, slope: 0, netWage: 0, income, isTangent: false, low, high, isContrary });
    }
  };
  const first = lines.starts[household];
  const last = lines.starts[household + 1] - 1;
  const idle = lines.idle[household] + lumpSum;
  if (fixedCost > 0 || jumps[first] !== 0) addCorner(0, idle, -Infinity, Infinity);
  for (let k = first; k <= last; k++) {
    const netWage = netWages[k];
    const base = alpha * netWage + intercept;
    const slope = incomes[k] + lumpSum - fixedCost;
    if (jumps[k] > 0 || (k === first && jumps[k] === 0 && fixedCost === 0)) {
      const income = from[k] === 0 ? idle : slope + netWage * from[k];
      addCorner(from[k], income, belowFrom(base, slope, from[k]), belowTo(base, slope, from[k]));
    }
    let low = Math.max(aboveFrom(base, slope, from[k]), belowFrom(base, slope, to[k]));
    let high = Math.min(aboveTo(base, slope, from[k]), belowTo(base, slope, to[k]));
    if (Math.max(low, lowest) < Math.min(high, 0)) {
      positions.push({ base, slope, netWage, income: slope, isTangent: true, low, high, isContrary: slope < 0 });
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
  return positions;
}

const CHECKS = 128;
const checkpoints = new WeakMap<Taste, number[]>();

/** Quantiles of β, closer together in the tails. */
function checkpointsOf(taste: Taste): number[] {
  let known = checkpoints.get(taste);
  if (!known) {
    const shares = Array.from({ length: CHECKS - 1 }, (_, n) => Math.sin((Math.PI * (n + 1)) / (2 * CHECKS)) ** 2);
    known = [1e-12, 1e-9, 1e-7, 1e-6, 1e-5, ...shares].map((share) => quantileOf(taste, share));
    checkpoints.set(taste, known);
  }
  return known;
}

function bestAmong(chooser: Chooser, rivals: readonly Position[], beta: number): Position {
  let best = rivals[0];
  let most = -Infinity;
  for (const rival of rivals) {
    const level = utilityAt(chooser, rival, beta);
    if (level > most) {
      most = level;
      best = rival;
    }
  }
  return best;
}

type Growing = { -readonly [Key in keyof Stretch]: Stretch[Key] }[];

function extend(stretches: Growing, from: number, to: number, position: Position, endsInTie: boolean): void {
  const last = stretches.length > 0 ? stretches[stretches.length - 1] : undefined;
  if (last?.position === position) {
    last.to = to;
    last.endsInTie = endsInTie;
  } else if (to > from) stretches.push({ from, to, position, endsInTie });
  else if (last) last.endsInTie ||= endsInTie;
}

/** Adds the stretches from `from` to `to`, given the best of the rivals at each of the two. */
function settle(
  stretches: Growing,
  chooser: Chooser,
  rivals: readonly Position[],
  [from, to]: readonly [number, number],
  [left, right]: readonly [Position, Position],
): void {
  if (left === right) {
    extend(stretches, from, to, left, false);
    return;
  }
  const lead = (beta: number): number => utilityAt(chooser, left, beta) - utilityAt(chooser, right, beta);
  const tie = findRoot(lead, { a: from, b: to, atA: lead(from), atB: lead(to) }, 1e-12 * (to - from));
  const third = rivals.length > 2 && tie > from && tie < to ? bestAmong(chooser, rivals, tie) : left;
  if (third === left || third === right) {
    extend(stretches, from, tie, left, true);
    extend(stretches, tie, to, right, false);
    return;
  }
  settle(stretches, chooser, rivals, [from, tie], [left, third]);
  settle(stretches, chooser, rivals, [tie, to], [third, right]);
}

/**
 * The best position for every β from `taste.lowest` to 0. Where only one is a local optimum, as on any convex budget,
 * it is the best. Rivals with positive virtual incomes change places at most once, which a root finder locates.
 * Others can change back, so they are also compared at quantiles of β, at most 1.3% of households apart.
 */
export function partition(chooser: Chooser, taste: Taste): Stretch[] {
  const positions = localOptima(chooser, taste.lowest);
  const stretches: Growing = [];
  for (let from = taste.lowest, to = 0; from < 0; from = to, to = 0) {
    let only: Position | undefined;
    let count = 0;
    for (const position of positions) {
      const next = position.low > from ? position.low : position.high;
      if (next > from && next < to) to = next;
      if (position.low > from || position.high <= from) continue;
      only = position;
      count++;
    }
    if (count < 2) {
      if (only) extend(stretches, from, to, only, false);
      continue;
    }
    const rivals = positions.filter(({ low, high }) => low <= from && from < high);
    const isTricky = rivals.some(({ isContrary }) => isContrary);
    const ends = isTricky ? [...checkpointsOf(taste).filter((beta) => beta > from && beta < to), to] : [to];
    let left = bestAmong(chooser, rivals, from);
    let start = from;
    for (const end of ends) {
      const right = bestAmong(chooser, rivals, end);
      settle(stretches, chooser, rivals, [start, end], [left, right]);
      left = right;
      start = end;
    }
  }
  return stretches;
}
