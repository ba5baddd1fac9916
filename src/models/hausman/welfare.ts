// Money measures. At each β, m(β) is the untaxed sum with which the household does as well on one line as on another.
import { findRoot } from "../../numerics/roots.js";
import { certainWelfare, type HouseholdWelfare } from "../household-welfare.js";
import { compensated, compensation } from "./choice.js";
import type { UntaxedBudget } from "./households.js";
import {
  type BetaDistribution,
  compensatedPartition,
  jumpsAndEntries,
  ONE_NODE,
  type SolvedProblem,
  splitAt,
} from "./integration.js";
import { isSameLine } from "./lines.js";
import { hoursAt, isNotWorking, type LocalOptimum, utilityAt } from "./partition.js";
import { type Accuracy, nodes } from "./taste.js";
import {
  addCrossingDerivatives,
  addSideScores,
  addSumDerivatives,
  type WelfareDerivatives,
} from "./welfare-derivatives.js";

/** β and m(β) just inside the two ends of an interval, and at the nodes between them. */
const [sampleBetas, sampleSums] = [0, 1].map(() => new Float64Array(nodes.betas.length + 2));
const [FIRST_BETA, FIRST_SUM, LAST_BETA, LAST_SUM] = [0, 1, 2, 3];
const ends = new Float64Array(4);

/** Where compensated hours jump, m only has a kink, so a rough place will do. */
const BISECTIONS = 8;

type IntervalVisitor = (from: number, to: number, optimum: LocalOptimum, isConstant: boolean) => void;

/** Visits the parts of an interval between which compensated hours jump or reach zero, with `ends` set for each. */
function splitAtJumps(
  own: SolvedProblem,
  other: SolvedProblem,
  from: number,
  to: number,
  optimum: LocalOptimum,
  visit: IntervalVisitor,
): void {
  const last = to - 1e-7 * (to - from);
  const lastSum = compensation(other, last, utilityAt(own, optimum, last));
  const lastBranch = compensated.branch;
  ends[FIRST_BETA] = from + 1e-7 * (to - from);
  ends[FIRST_SUM] = compensation(other, ends[FIRST_BETA], utilityAt(own, optimum, ends[FIRST_BETA]));
  let start = from;
  for (let branch = compensated.branch, low = ends[FIRST_BETA]; branch !== lastBranch; ) {
    let high = last;
    let next = lastBranch;
    for (let n = 0; n < BISECTIONS; n++) {
      const middle = (low + high) / 2;
      compensation(other, middle, utilityAt(own, optimum, middle));
      if (compensated.branch === branch) low = middle;
      else {
        high = middle;
        next = compensated.branch;
      }
    }
    const cut = (low + high) / 2;
    ends[LAST_BETA] = cut;
    ends[LAST_SUM] = compensation(other, cut, utilityAt(own, optimum, cut));
    visit(start, cut, optimum, false);
    ends[FIRST_BETA] = start = cut;
    ends[FIRST_SUM] = ends[LAST_SUM];
    branch = next;
    low = high;
  }
  ends[LAST_BETA] = last;
  ends[LAST_SUM] = lastSum;
  visit(start, to, optimum, false);
}

/**
 * Visits intervals of β on which m(β) is smooth. `isConstant` says that the household works on neither line there, so
 * that m is the difference between the two incomes without work. Otherwise `ends` is set, if it `needsEnds`.
 */
function forEachSmoothInterval(
  own: SolvedProblem,
  other: SolvedProblem,
  betas: BetaDistribution,
  needsEnds: boolean,
  visit: IntervalVisitor,
): void {
  const { lines, household, fixedCost } = other;
  const first = lines.starts[household];
  const isLinear = fixedCost === 0 && lines.starts[household + 1] === first + 1 && lines.jumps[first] === 0;
  const theirs = compensatedPartition(own, other);
  let n = 0;
  for (const { from, to, optimum } of splitAt(splitAt(own.intervals, jumpsAndEntries(theirs)), betas.breaks)) {
    while (n + 1 < theirs.length && theirs[n].to <= from) n++;
    const isConstant = isNotWorking(optimum) && isNotWorking(theirs[n].optimum);
    if (isConstant || (isLinear && !needsEnds)) visit(from, to, optimum, isConstant);
    else splitAtJumps(own, other, from, to, optimum, visit);
  }
}

/** The threshold, raised by more than the rounding error of m. */
function safeThreshold({ lines, household }: SolvedProblem, threshold: number): number {
  const last = lines.starts[household + 1] - 1;
  return threshold + 1e-10 * (Math.abs(lines.incomes[last]) + Math.abs(lines.netWages[last] * lines.to[last]));
}

/** 1 for a gain above the threshold, -1 for such a loss, and 0 otherwise. */
function sideOf(sum: number, threshold: number): number {
  return sum > threshold ? 1 : sum < -threshold ? -1 : 0;
}

function probabilityOf(betas: BetaDistribution, from: number, to: number): number {
  let total = 0;
  for (let n = betas.placeNodes(from, to, 0, ONE_NODE) - 1; n >= 0; n--) total += nodes.probabilities[n];
  return total;
}

/** The integrals of 1 over the losers, the unaffected and the winners, and that of m. */
const integrals = new Float64Array(4);
const SUM = 3;

/**
 * The mean of the equivalent variation over β, and the probabilities that it lies beyond ± the threshold. Two crossings
 * of the threshold between neighbouring nodes are missed. Under the population's β it can add the `derivatives` too.
 */
export function expectedWelfare(
  before: SolvedProblem,
  after: SolvedProblem,
  betas: BetaDistribution,
  accuracy: Accuracy,
  threshold: number,
  derivatives?: WelfareDerivatives,
): HouseholdWelfare {
  const { household } = after;
  const limit = safeThreshold(after, threshold);
  if (isSameLine(before.lines, after.lines, household)) return certainWelfare(0, limit);
  const gap = after.lines.withoutWork[household] - before.lines.withoutWork[household];
  const usual = sideOf(gap, limit);
  integrals.fill(0);
  forEachSmoothInterval(after, before, betas, true, (from, to, optimum, isConstant) => {
    if (isConstant) {
      const probability = probabilityOf(betas, from, to);
      integrals[usual + 1] += probability;
      integrals[SUM] += probability * gap;
      return;
    }
    const count = betas.placeNodes(from, to, 0, accuracy);
    let probability = 0;
    for (let n = 0; n < count; n++) {
      const beta = nodes.betas[n];
      const level = utilityAt(after, optimum, beta);
      const sum = compensation(before, beta, level);
      if (derivatives) addSumDerivatives(derivatives.variation, after, optimum, n, level, sum - gap);
      sampleBetas[n + 1] = beta;
      sampleSums[n + 1] = sum;
      integrals[SUM] += nodes.probabilities[n] * sum;
      probability += nodes.probabilities[n];
    }
    if (probability === 0) return;
    sampleBetas[0] = ends[FIRST_BETA];
    sampleSums[0] = ends[FIRST_SUM];
    sampleBetas[count + 1] = ends[LAST_BETA];
    sampleSums[count + 1] = ends[LAST_SUM];
    let side = sideOf(sampleSums[0], limit);
    let start = from;
    for (let n = 1; n <= count + 1; n++) {
      for (const last = sideOf(sampleSums[n], limit); side !== last; ) {
        const next = side + Math.sign(last - side);
        const target = (side + next) * limit;
        const [a, b] = [sampleBetas[n - 1], sampleBetas[n]];
        const excess = (beta: number): number => compensation(before, beta, utilityAt(after, optimum, beta)) - target;
        const bracket = { a, b, atA: sampleSums[n - 1] - target, atB: sampleSums[n] - target };
        const crossing = Math.max(start, findRoot(excess, bracket, 1e-7 * Math.abs(b - a)));
        const part = Math.min(probability, probabilityOf(betas, start, crossing));
        integrals[side + 1] += part;
        probability -= part;
        if (derivatives) {
          addSideScores(derivatives, after, side, usual, start, crossing);
          addCrossingDerivatives(derivatives, before, after, optimum, crossing, side + next);
        }
        side = next;
        start = crossing;
      }
    }
    integrals[side + 1] += probability;
    if (derivatives) addSideScores(derivatives, after, side, usual, start, to);
  });
  const mass = integrals[0] + integrals[1] + integrals[2];
  return { variation: integrals[SUM] / mass, winners: integrals[2] / mass, losers: integrals[0] / mass };
}

/** Net tax at hours on or near an optimum: what the household would consume without a tax, less what it does. */
export function taxAt(own: SolvedProblem, untaxed: UntaxedBudget, optimum: LocalOptimum, hours: number): number {
  const fixedCost = isNotWorking(optimum) ? 0 : own.fixedCost;
  return untaxed.consumption(own.household, hours) - fixedCost - (optimum.income + optimum.netWage * hours);
}

/**
 * The mean of the sum that the household would give up, with no tax, to be as badly off, less its net tax. Under the
 * population's β it can add the derivatives of the mean of m to `derivatives`.
 */
export function deadweightLoss(
  own: SolvedProblem,
  withoutTax: SolvedProblem,
  untaxed: UntaxedBudget,
  betas: BetaDistribution,
  accuracy: Accuracy,
  derivatives?: Float64Array,
): number {
  const gap = own.lines.withoutWork[own.household] - withoutTax.lines.withoutWork[own.household];
  integrals.fill(0);
  forEachSmoothInterval(own, withoutTax, betas, false, (from, to, optimum, isConstant) => {
    const count = betas.placeNodes(from, to, 0, isConstant ? ONE_NODE : accuracy);
    for (let n = 0; n < count; n++) {
      integrals[0] += nodes.probabilities[n];
      if (isConstant) continue;
      const beta = nodes.betas[n];
      const level = utilityAt(own, optimum, beta);
      const sum = compensation(withoutTax, beta, level);
      if (derivatives) addSumDerivatives(derivatives, own, optimum, n, level, sum - gap);
      integrals[SUM] -= nodes.probabilities[n] * (sum + taxAt(own, untaxed, optimum, hoursAt(optimum, beta)));
    }
  });
  return integrals[SUM] / integrals[0];
}
