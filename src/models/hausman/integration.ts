// Integrals over β for one household. They go interval by interval, so that no Gauss rule spans a jump in hours.
import type { Resolution } from "../behavior.js";
import { compensated, compensation } from "./choice.js";
import type { ChoiceProblem } from "./lines.js";
import type { HoursDistribution } from "./observed-hours.js";
import { hoursAt, isNotWorking, partition, type TasteInterval, utilityAt } from "./partition.js";
import { type Accuracy, nodes, placeNodes, type Taste } from "./taste.js";

export interface IntegrationRule extends Accuracy {
  /** The steps of the bisection that locates a jump in compensated hours. */
  readonly bisections: number;
  /** For compensated hours, whose kinks lie inside the intervals. */
  readonly kinked: Accuracy;
  /** Observed hours are grouped into cells that are this share of `max_hours` wide. */
  readonly cellWidth: number;
}

/** A fixed number of nodes keeps the coarse results smooth in θ. */
const FOUR_NODES: Accuracy = { depth: 8, nodes: 0, fewest: 4 };

export const INTEGRATION_RULES: Readonly<Record<Resolution, IntegrationRule>> = {
  fine: {
    depth: 14,
    nodes: 1.6,
    fewest: 3,
    bisections: 20,
    kinked: { depth: 14, nodes: 4, fewest: 6 },
    cellWidth: 1 / 40,
  },
  coarse: { ...FOUR_NODES, bisections: 16, kinked: FOUR_NODES, cellWidth: 1 / 10 },
};

/** For an integrand that is constant or linear in β. */
export const ONE_NODE: Accuracy = { depth: 1, nodes: 0, fewest: 1 };

/** One household's distribution of β: the population's, a single value, or the posterior given its hours. */
export interface BetaDistribution {
  /** The rising β at which the density jumps or has a kink. */
  readonly breaks: readonly number[];
  /** As `placeNodes` in taste.ts, for an interval with no break inside. */
  placeNodes(from: number, to: number, detail: number, accuracy: Accuracy): number;
}

export function populationDistribution(taste: Taste): BetaDistribution {
  return { breaks: [], placeNodes: (from, to, detail, accuracy) => placeNodes(taste, from, to, detail, accuracy) };
}

export function pointMass(beta: number): BetaDistribution {
  return {
    breaks: [],
    placeNodes(from, to): number {
      nodes.betas[0] = beta;
      nodes.probabilities[0] = 1;
      return Number(from < beta && beta <= to);
    },
  };
}

/** A household on a line, with its choice at every β. */
export interface SolvedProblem extends ChoiceProblem {
  readonly taste: Taste;
  readonly intervals: readonly TasteInterval[];
}

/** The intervals, split at those of the rising `cuts` that fall inside them. */
export function splitAt(intervals: readonly TasteInterval[], cuts: readonly number[]): readonly TasteInterval[] {
  if (cuts.length === 0) return intervals;
  const parts: TasteInterval[] = [];
  let n = 0;
  for (const { from, to, optimum } of intervals) {
    let start = from;
    for (; n < cuts.length && cuts[n] < to; n++) {
      if (cuts[n] <= start) continue;
      parts.push({ from: start, to: cuts[n], optimum, endsInTie: false });
      start = cuts[n];
    }
    parts.push({ from: start, to, optimum, endsInTie: false });
  }
  return parts;
}

/** The β between `from` and `to` at which base + slope · β equals one of the `hours`, in rising order. */
export function crossings(from: number, to: number, base: number, slope: number, hours: readonly number[]): number[] {
  return hours
    .map((own) => (own - base) / slope)
    .filter((beta) => beta > from && beta < to)
    .sort((a, b) => a - b);
}

/** Quadrature nodes for desired hours, for a function of them that is smooth over `sigma` hours except at `breaks`. */
export function desiredHoursNodes(
  { intervals }: SolvedProblem,
  betas: BetaDistribution,
  accuracy: Accuracy,
  sigma: number,
  breaks: readonly number[] = [],
): HoursDistribution {
  const distribution: HoursDistribution = { hours: [], probabilities: [] };
  const cuts =
    breaks.length === 0
      ? breaks
      : intervals.flatMap(({ from, to, optimum }) => crossings(from, to, optimum.base, optimum.slope, breaks));
  for (const { from, to, optimum } of splitAt(splitAt(intervals, cuts), betas.breaks)) {
    const count = betas.placeNodes(from, to, optimum.slope / sigma, optimum.slope === 0 ? ONE_NODE : accuracy);
    for (let n = 0; n < count; n++) {
      distribution.hours.push(hoursAt(optimum, nodes.betas[n]));
      distribution.probabilities.push(nodes.probabilities[n]);
    }
  }
  return distribution;
}

/**
 * The choices on `other` with the untaxed sum that compensates for its utility on `own` a household that does not work.
 */
export function compensatedPartition(own: SolvedProblem, other: SolvedProblem): readonly TasteInterval[] {
  const { alpha, intercept, lines, household, fixedCost } = other;
  const lumpSum = own.lines.withoutWork[household] - lines.withoutWork[household];
  if (lumpSum === 0) return other.intervals;
  return partition({ alpha, intercept, lines, household, fixedCost, lumpSum }, own.taste);
}

/** The β at which hours jump or reach zero. */
export function jumpsAndEntries(intervals: readonly TasteInterval[]): number[] {
  const cuts: number[] = [];
  for (let n = 1; n < intervals.length; n++) {
    const { optimum, endsInTie, to } = intervals[n - 1];
    if (endsInTie || isNotWorking(optimum) || isNotWorking(intervals[n].optimum)) cuts.push(to);
  }
  return cuts;
}

/** The β inside an interval of `own` at which compensated hours on `other` jump, or fall to `least`. */
function compensatedJumps(
  own: SolvedProblem,
  other: SolvedProblem,
  { from, to, optimum }: TasteInterval,
  bisections: number,
  least: number,
): number[] {
  const jumps: number[] = [];
  const branchAt = (beta: number): number => {
    compensation(other, beta, utilityAt(own, optimum, beta));
    return compensated.hours > least ? compensated.branch : -1;
  };
  const search = (low: number, high: number, atLow: number, atHigh: number, left: number): void => {
    const middle = (low + high) / 2;
    if (left === 0) {
      jumps.push(middle);
      return;
    }
    const between = branchAt(middle);
    if (between !== atLow) search(low, middle, atLow, between, left - 1);
    if (between !== atHigh) search(middle, high, between, atHigh, left - 1);
  };
  const [low, high] = [from + 1e-7 * (to - from), to - 1e-7 * (to - from)];
  const [atLow, atHigh] = [branchAt(low), branchAt(high)];
  if (atLow !== atHigh) search(low, high, atLow, atHigh, bisections);
  return jumps;
}

/**
 * Quadrature nodes for desired hours on `other`, when the household is compensated for its utility on `own`. Desired
 * hours up to `least` end as no hours, so the integrand jumps there.
 */
export function compensatedDesiredHours(
  own: SolvedProblem,
  other: SolvedProblem,
  betas: BetaDistribution,
  rule: IntegrationRule,
  { sigma, least }: { readonly sigma: number; readonly least: number },
): HoursDistribution {
  const distribution: HoursDistribution = { hours: [], probabilities: [] };
  const intervals = splitAt(own.intervals, jumpsAndEntries(compensatedPartition(own, other)));
  const jumps = intervals.flatMap((interval) => compensatedJumps(own, other, interval, rule.bisections, least));
  for (const { from, to, optimum } of splitAt(intervals, jumps)) {
    const count = betas.placeNodes(from, to, optimum.income / sigma, rule.kinked);
    for (let n = 0; n < count; n++) {
      compensation(other, nodes.betas[n], utilityAt(own, optimum, nodes.betas[n]));
      distribution.hours.push(compensated.hours);
      distribution.probabilities.push(nodes.probabilities[n]);
    }
  }
  return distribution;
}
