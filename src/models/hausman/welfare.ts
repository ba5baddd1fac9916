// Money measures. At each β, m(β) is the untaxed sum with which the household does as well on one line as on another.
import { findRoot } from "../../numerics/roots.js";
import { certainWelfare, type HouseholdWelfare } from "../household-welfare.js";
import { compensation } from "./choice.js";
import type { UntaxedBudget } from "./households.js";
import {
  type BetaDistribution,
  compensatedJumps,
  compensatedPartition,
  jumpsAndEntries,
  ONE_NODE,
  type SolvedProblem,
  splitAt,
} from "./integration.js";
import { isSameLine } from "./lines.js";
import { hoursAt, isNotWorking, type LocalOptimum, type TasteInterval, utilityAt } from "./partition.js";
import { type Accuracy, nodes } from "./taste.js";

/** m(β): the sum that gives, on `other`, the utility of an optimum of `own`. */
export function compensatingSum(own: SolvedProblem, other: SolvedProblem, optimum: LocalOptimum, beta: number): number {
  return compensation(other, beta, utilityAt(own, optimum, beta)).sum;
}

/** Where compensated hours jump, m only has a kink, so a rough place will do. */
const BISECTIONS = 10;

/**
 * Visits intervals of β on which m(β) is smooth. `isConstant` says that the household works on neither line there, so
 * that m is the difference between the two incomes without work.
 */
export function forEachSmoothInterval(
  own: SolvedProblem,
  other: SolvedProblem,
  betas: BetaDistribution,
  visit: (interval: TasteInterval, isConstant: boolean) => void,
): void {
  const compensated = compensatedPartition(own, other);
  const { lines, household, fixedCost } = other;
  const first = lines.starts[household];
  const isLinear = fixedCost === 0 && lines.starts[household + 1] === first + 1 && lines.jumps[first] === 0;
  let n = 0;
  for (const interval of splitAt(splitAt(own.intervals, jumpsAndEntries(compensated)), betas.breaks)) {
    while (n + 1 < compensated.length && compensated[n].to <= interval.from) n++;
    const isConstant = isNotWorking(interval.optimum) && isNotWorking(compensated[n].optimum);
    if (isConstant || isLinear) visit(interval, isConstant);
    else for (const part of splitAt([interval], compensatedJumps(own, other, interval, BISECTIONS))) visit(part, false);
  }
}

/** The threshold, raised by more than the rounding error of m. */
export function safeThreshold({ lines, household }: SolvedProblem, threshold: number): number {
  const last = lines.starts[household + 1] - 1;
  return threshold + 1e-10 * (Math.abs(lines.incomes[last]) + Math.abs(lines.netWages[last] * lines.to[last]));
}

/** 1 for a gain above the threshold, -1 for such a loss, and 0 otherwise. */
export type Side = -1 | 0 | 1;

export function sideOf(sum: number, threshold: number): Side {
  return sum > threshold ? 1 : sum < -threshold ? -1 : 0;
}

/** From `beta` on, households are on this side of the threshold. */
export interface SideChange {
  readonly beta: number;
  readonly side: Side;
}

/** Where m(β) passes ± the threshold, given its values at rising β. Two crossings between neighbours are missed. */
export function sideChanges(
  sumAt: (beta: number) => number,
  betas: Float64Array,
  sums: Float64Array,
  count: number,
  threshold: number,
): SideChange[] {
  const changes: SideChange[] = [];
  let side = sideOf(sums[0], threshold);
  for (let n = 1; n < count; n++) {
    for (const last = sideOf(sums[n], threshold); side !== last; ) {
      const next = (side + Math.sign(last - side)) as Side;
      const level = (side + next) * threshold;
      const bracket = { a: betas[n - 1], b: betas[n], atA: sums[n - 1] - level, atB: sums[n] - level };
      const root = findRoot((beta) => sumAt(beta) - level, bracket, 1e-7 * (betas[n] - betas[n - 1]));
      changes.push({ beta: Math.max(root, changes.at(-1)?.beta ?? root), side: next });
      side = next;
    }
  }
  return changes;
}

/** β and m(β) at the two ends of an interval and at the nodes between them. */
export const samples = {
  betas: new Float64Array(nodes.betas.length + 2),
  sums: new Float64Array(nodes.betas.length + 2),
};

/** Completes `samples`, in which the `count` nodes have the places from 1 on. */
export function sampleEnds(sumAt: (beta: number) => number, { from, to }: TasteInterval, count: number): void {
  samples.betas[0] = from;
  samples.sums[0] = sumAt(from);
  samples.betas[count + 1] = to;
  samples.sums[count + 1] = sumAt(to);
}

function probabilityOf(betas: BetaDistribution, from: number, to: number): number {
  let total = 0;
  for (let n = betas.placeNodes(from, to, 0, ONE_NODE) - 1; n >= 0; n--) total += nodes.probabilities[n];
  return total;
}

/** The mean of the equivalent variation over β, and the probabilities that it lies beyond ± the threshold. */
export function expectedWelfare(
  before: SolvedProblem,
  after: SolvedProblem,
  betas: BetaDistribution,
  accuracy: Accuracy,
  threshold: number,
): HouseholdWelfare {
  const { household } = after;
  const limit = safeThreshold(after, threshold);
  const gap = after.lines.withoutWork[household] - before.lines.withoutWork[household];
  if (isSameLine(before.lines, after.lines, household)) return certainWelfare(0, limit);
  let total = 0;
  let mass = 0;
  const bySide = [0, 0, 0];
  forEachSmoothInterval(after, before, betas, (interval, isConstant) => {
    const { from, to, optimum } = interval;
    const sumAt = (beta: number): number => (isConstant ? gap : compensatingSum(after, before, optimum, beta));
    const count = betas.placeNodes(from, to, 0, isConstant ? ONE_NODE : accuracy);
    let probability = 0;
    for (let n = 0; n < count; n++) {
      samples.betas[n + 1] = nodes.betas[n];
      samples.sums[n + 1] = sumAt(nodes.betas[n]);
      total += nodes.probabilities[n] * samples.sums[n + 1];
      probability += nodes.probabilities[n];
    }
    if (probability === 0) return;
    mass += probability;
    if (threshold === Infinity) return;
    sampleEnds(sumAt, interval, count);
    let side = sideOf(samples.sums[0], limit);
    let start = from;
    for (const change of sideChanges(sumAt, samples.betas, samples.sums, count + 2, limit)) {
      const part = Math.min(probability, probabilityOf(betas, start, change.beta));
      bySide[side + 1] += part;
      probability -= part;
      side = change.side;
      start = change.beta;
    }
    bySide[side + 1] += probability;
  });
  return { variation: total / mass, winners: bySide[2] / mass, losers: bySide[0] / mass };
}

/** Net tax at hours on or near an optimum: what the household would consume without a tax, less what it does. */
export function taxAt(own: SolvedProblem, untaxed: UntaxedBudget, optimum: LocalOptimum, hours: number): number {
  const fixedCost = isNotWorking(optimum) ? 0 : own.fixedCost;
  return untaxed.consumption(own.household, hours) - fixedCost - (optimum.income + optimum.netWage * hours);
}

/** The mean of the sum that the household would give up, with no tax, to be as badly off, less its net tax. */
export function deadweightLoss(
  own: SolvedProblem,
  withoutTax: SolvedProblem,
  untaxed: UntaxedBudget,
  betas: BetaDistribution,
  accuracy: Accuracy,
): number {
  let total = 0;
  let mass = 0;
  forEachSmoothInterval(own, withoutTax, betas, ({ from, to, optimum }, isConstant) => {
    const count = betas.placeNodes(from, to, 0, isConstant ? ONE_NODE : accuracy);
    for (let n = 0; n < count; n++) {
      const beta = nodes.betas[n];
      mass += nodes.probabilities[n];
      if (isConstant) continue;
      const loss =
        -compensatingSum(own, withoutTax, optimum, beta) - taxAt(own, untaxed, optimum, hoursAt(optimum, beta));
      total += nodes.probabilities[n] * loss;
    }
  });
  return total / mass;
}
