// Averages over β for one household.
import { bestChoice, compensation } from "./choice.js";
import type { ChoiceProblem } from "./lines.js";
import type { HoursDistribution } from "./observed-hours.js";
import { hoursAt, isNotWorking, partition, type TasteInterval, utilityAt } from "./partition.js";
import { type Accuracy, nodes, placeNodes, type Taste } from "./taste.js";
import { consumptionFor } from "./utility.js";

/** What the error in hours makes of the integrand: it is smooth over `sigma` hours, except at the rising `breaks`. */
export interface Texture {
  readonly sigma: number;
  readonly breaks: readonly number[];
  /** Desired hours up to these end as no hours at all. */
  readonly least: number;
}

/** How β is averaged over. Hours are desired ones. A household is compensated on `other` for its utility on `own`. */
export interface Averager {
  desired(problem: ChoiceProblem, texture: Texture): HoursDistribution;
  compensated(own: ChoiceProblem, other: ChoiceProblem, texture: Texture): HoursDistribution;
  /** The mean of a function of the compensating sum, and of hours and consumption on `own`, after fixed costs. */
  mean(
    own: ChoiceProblem,
    other: ChoiceProblem,
    value: (sum: number, hours: number, consumption: number) => number,
  ): number;
}

/** For a household whose β is known. */
export function atOneTaste(beta: number): Averager {
  const surely = (hours: number): HoursDistribution => ({ hours: [hours], probabilities: [1] });
  return {
    desired: (problem) => surely(bestChoice(problem, beta).hours),
    compensated: (own, other) => surely(compensation(other, beta, bestChoice(own, beta).level).hours),
    mean(own, other, value): number {
      const { hours, level } = bestChoice(own, beta);
      return value(compensation(other, beta, level).sum, hours, consumptionFor(own, beta, hours, level));
    },
  };
}

/** The intervals, split at those of the rising `cuts` that fall inside them. */
function splitAt(intervals: readonly TasteInterval[], cuts: readonly number[]): readonly TasteInterval[] {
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

/** The β at which desired hours pass any of the breaks, in rising order. */
function crossings(intervals: readonly TasteInterval[], breaks: readonly number[]): number[] {
  return intervals
    .flatMap(({ from, to, optimum }) =>
      breaks.map((hours) => (hours - optimum.base) / optimum.slope).filter((beta) => beta > from && beta < to),
    )
    .sort((a, b) => a - b);
}

export interface Effort extends Accuracy {
  /** The steps in which a jump of compensated hours is located. */
  readonly halvings: number;
  /** For compensated hours, whose kinks lie inside the intervals. */
  readonly kinked: Accuracy;
}

const ONE_NODE: Accuracy = { depth: 1, nodes: 0, fewest: 1 };

/** Integrates interval by interval, so that no Gauss rule straddles a jump in hours. */
export function overAllTastes(taste: Taste, effort: Effort): Averager {
  /** Those who do not work are compensated by the gap at zero hours, so that sum tells where they start to on `other`. */
  function stretchesFor(own: ChoiceProblem, other: ChoiceProblem): readonly TasteInterval[] {
    const lumpSum = own.lines.withoutWork[own.household] - other.lines.withoutWork[other.household];
    const { alpha, intercept, lines, household, fixedCost } = other;
    const theirs = partition({ alpha, intercept, lines, household, fixedCost, lumpSum }, taste);
    const cuts: number[] = [];
    for (let n = 1; n < theirs.length; n++) {
      const { optimum, endsInTie, to } = theirs[n - 1];
      if (endsInTie || isNotWorking(optimum) || isNotWorking(theirs[n].optimum)) cuts.push(to);
    }
    return splitAt(partition(own, taste), cuts);
  }

  /** The β inside an interval at which compensated hours jump, or fall to `least`. */
  function jumpsIn(
    { from, to, optimum }: TasteInterval,
    own: ChoiceProblem,
    other: ChoiceProblem,
    least: number,
  ): number[] {
    const branchAt = (beta: number): number => {
      const { hours, branch } = compensation(other, beta, utilityAt(own, optimum, beta));
      return hours > least ? branch : -1;
    };
    const search = (low: number, high: number, atLow: number, atHigh: number, left: number): number[] => {
      if (atLow === atHigh) return [];
      const middle = (low + high) / 2;
      if (left === 0) return [middle];
      const between = branchAt(middle);
      return [...search(low, middle, atLow, between, left - 1), ...search(middle, high, between, atHigh, left - 1)];
    };
    const [low, high] = [from + 1e-9 * (to - from), to - 1e-9 * (to - from)];
    return search(low, high, branchAt(low), branchAt(high), effort.halvings);
  }

  return {
    desired(problem, { sigma, breaks }): HoursDistribution {
      const distribution: HoursDistribution = { hours: [], probabilities: [] };
      const whole = partition(problem, taste);
      for (const { from, to, optimum } of breaks.length > 0 ? splitAt(whole, crossings(whole, breaks)) : whole) {
        const count = placeNodes(taste, from, to, optimum.slope / sigma, optimum.slope === 0 ? ONE_NODE : effort);
        for (let n = 0; n < count; n++) {
          distribution.hours.push(hoursAt(optimum, nodes.betas[n]));
          distribution.probabilities.push(nodes.probabilities[n]);
        }
      }
      return distribution;
    },
    compensated(own, other, { sigma, least }): HoursDistribution {
      const distribution: HoursDistribution = { hours: [], probabilities: [] };
      const whole = stretchesFor(own, other);
      const hoursJumps = whole.flatMap((interval) => jumpsIn(interval, own, other, least));
      for (const { from, to, optimum } of splitAt(whole, hoursJumps)) {
        const count = placeNodes(taste, from, to, optimum.income / sigma, effort.kinked);
        for (let n = 0; n < count; n++) {
          distribution.hours.push(compensation(other, nodes.betas[n], utilityAt(own, optimum, nodes.betas[n])).hours);
          distribution.probabilities.push(nodes.probabilities[n]);
        }
      }
      return distribution;
    },
    mean(own, other, value): number {
      let total = 0;
      for (const { from, to, optimum } of stretchesFor(own, other)) {
        const count = placeNodes(taste, from, to, 0, effort);
        for (let n = 0; n < count; n++) {
          const beta = nodes.betas[n];
          const hours = hoursAt(optimum, beta);
          const { sum } = compensation(other, beta, utilityAt(own, optimum, beta));
          total += nodes.probabilities[n] * value(sum, hours, optimum.income + optimum.netWage * hours);
        }
      }
      return total;
    },
  };
}
