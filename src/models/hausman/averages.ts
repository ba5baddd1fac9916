// Averages over β for one household.
import { bestChoice, compensation } from "./choice.js";
import type { Chooser } from "./lines.js";
import type { Lottery } from "./observed-hours.js";
import { hoursAt, isIdle, partition, type Stretch, utilityAt } from "./partition.js";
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
  desired(chooser: Chooser, texture: Texture): Lottery;
  compensated(own: Chooser, other: Chooser, texture: Texture): Lottery;
  /** The mean of a function of the compensating sum, and of hours and consumption on `own`, after fixed costs. */
  mean(own: Chooser, other: Chooser, value: (sum: number, hours: number, consumption: number) => number): number;
}

/** For a household whose β is known. */
export function atOneTaste(beta: number): Averager {
  const surely = (hours: number): Lottery => ({ hours: [hours], chances: [1] });
  return {
    desired: (chooser) => surely(bestChoice(chooser, beta).hours),
    compensated: (own, other) => surely(compensation(other, beta, bestChoice(own, beta).level).hours),
    mean(own, other, value): number {
      const { hours, level } = bestChoice(own, beta);
      return value(compensation(other, beta, level).sum, hours, consumptionFor(own, beta, hours, level));
    },
  };
}

/** The stretches, split at those of the rising `cuts` that fall inside them. */
function splitAt(stretches: readonly Stretch[], cuts: readonly number[]): readonly Stretch[] {
  const parts: Stretch[] = [];
  let n = 0;
  for (const { from, to, position } of stretches) {
    let start = from;
    for (; n < cuts.length && cuts[n] < to; n++) {
      if (cuts[n] <= start) continue;
      parts.push({ from: start, to: cuts[n], position, endsInTie: false });
      start = cuts[n];
    }
    parts.push({ from: start, to, position, endsInTie: false });
  }
  return parts;
}

/** The β at which desired hours pass any of the breaks, in rising order. */
function crossings(stretches: readonly Stretch[], breaks: readonly number[]): number[] {
  return stretches
    .flatMap(({ from, to, position }) =>
      breaks.map((hours) => (hours - position.base) / position.slope).filter((beta) => beta > from && beta < to),
    )
    .sort((a, b) => a - b);
}

export interface Effort extends Accuracy {
  /** The steps in which a leap of compensated hours is located. */
  readonly halvings: number;
  /** For compensated hours, whose kinks lie inside the stretches. */
  readonly kinked: Accuracy;
}

const ONE_NODE: Accuracy = { depth: 1, nodes: 0, fewest: 1 };

/** Integrates stretch by stretch, so that no Gauss rule straddles a leap in hours. */
export function overAllTastes(taste: Taste, effort: Effort): Averager {
  /** Those who do not work are compensated by the gap at zero hours, so that sum tells where they start to on `other`. */
  function stretchesFor(own: Chooser, other: Chooser): readonly Stretch[] {
    const lumpSum = own.lines.idle[own.household] - other.lines.idle[other.household];
    const { alpha, intercept, lines, household, fixedCost } = other;
    const theirs = partition({ alpha, intercept, lines, household, fixedCost, lumpSum }, taste);
    const cuts: number[] = [];
    for (let n = 1; n < theirs.length; n++) {
      const { position, endsInTie, to } = theirs[n - 1];
      if (endsInTie || isIdle(position) || isIdle(theirs[n].position)) cuts.push(to);
    }
    return splitAt(partition(own, taste), cuts);
  }

  /** The β inside a stretch at which compensated hours leap, or fall to `least`. */
  function leapsIn({ from, to, position }: Stretch, own: Chooser, other: Chooser, least: number): number[] {
    const branchAt = (beta: number): number => {
      const { hours, branch } = compensation(other, beta, utilityAt(own, position, beta));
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
    desired(chooser, { sigma, breaks }): Lottery {
      const lottery: Lottery = { hours: [], chances: [] };
      const whole = partition(chooser, taste);
      for (const { from, to, position } of breaks.length > 0 ? splitAt(whole, crossings(whole, breaks)) : whole) {
        const count = placeNodes(taste, from, to, position.slope / sigma, position.slope === 0 ? ONE_NODE : effort);
        for (let n = 0; n < count; n++) {
          lottery.hours.push(hoursAt(position, nodes.betas[n]));
          lottery.chances.push(nodes.chances[n]);
        }
      }
      return lottery;
    },
    compensated(own, other, { sigma, least }): Lottery {
      const lottery: Lottery = { hours: [], chances: [] };
      const whole = stretchesFor(own, other);
      const leaps = whole.flatMap((stretch) => leapsIn(stretch, own, other, least));
      for (const { from, to, position } of splitAt(whole, leaps)) {
        const count = placeNodes(taste, from, to, position.income / sigma, effort.kinked);
        for (let n = 0; n < count; n++) {
          lottery.hours.push(compensation(other, nodes.betas[n], utilityAt(own, position, nodes.betas[n])).hours);
          lottery.chances.push(nodes.chances[n]);
        }
      }
      return lottery;
    },
    mean(own, other, value): number {
      let total = 0;
      for (const { from, to, position } of stretchesFor(own, other)) {
        const count = placeNodes(taste, from, to, 0, effort);
        for (let n = 0; n < count; n++) {
          const beta = nodes.betas[n];
          const hours = hoursAt(position, beta);
          const { sum } = compensation(other, beta, utilityAt(own, position, beta));
          total += nodes.chances[n] * value(sum, hours, position.income + position.netWage * hours);
        }
      }
      return total;
    },
  };
}
