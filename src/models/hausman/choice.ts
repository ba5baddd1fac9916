// What a household of known β does on a line.
import type { ChoiceProblem } from "./lines.js";
import { consumptionFor, expRemainder, utility } from "./utility.js";

export interface Choice {
  readonly hours: number;
  /** u at the choice */
  readonly level: number;
}

/** The best point of the line. */
export function bestChoice(problem: ChoiceProblem, beta: number): Choice {
  const { lines, household, alpha, intercept, fixedCost, lumpSum } = problem;
  let hours = 0;
  let level = lines.withoutWork[household] + lumpSum;
  for (let k = lines.starts[household]; k < lines.starts[household + 1]; k++) {
    const income = lines.incomes[k] + lumpSum - fixedCost;
    const desired = alpha * lines.netWages[k] + intercept + beta * income;
    if (desired <= lines.from[k] && lines.jumps[k] <= 0) continue;
    const nearest = Math.min(lines.to[k], Math.max(lines.from[k], desired));
    const own = utility(problem, beta, nearest, income + lines.netWages[k] * nearest);
    if (own > level) {
      level = own;
      hours = nearest;
    }
  }
  return { hours, level };
}

/** What the last call of `compensation` found. */
export const compensated = {
  hours: 0.5,
  /** With the sum, and after fixed costs. */
  consumption: 0.5,
  /**
   * The same number for two choices between which hours move smoothly: -1 for no work, and one for each convex part.
   */
  branch: 0,
};

/**
 * The least untaxed sum with which the household reaches a level of u on the line. At a net wage w, with
 * L = αw + s + βu, x = -βL/α and R = (eˣ - 1 - x)/x², Hicksian hours are L (1 + xR), and the virtual income that they
 * need is u - L²R/α.
 */
export function compensation(problem: ChoiceProblem, beta: number, level: number): number {
  const { lines, household, fixedCost, alpha, intercept } = problem;
  const { from, to, netWages, incomes, jumps } = lines;
  const first = lines.starts[household];
  const last = lines.starts[household + 1] - 1;
  let hours = 0;
  let consumption = level;
  let sum = level - lines.withoutWork[household];
  let branch = -1;
  // Hicksian hours rise with the wage, so a later segment that pays no more than this one is out of reach too.
  let outOfReach = -Infinity;
  // Whether the household would go beyond the end of the segment before, to a kink.
  let reachesKink = false;
  for (let k = first, part = 0; k <= last; k++) {
    if (k > first && (jumps[k] !== 0 || netWages[k] > netWages[k - 1])) part++;
    const mayStopAtStart = reachesKink || jumps[k] > 0;
    reachesKink = false;
    if (netWages[k] <= outOfReach && !mayStopAtStart) continue;
    const linear = alpha * netWages[k] + intercept + beta * level;
    const x = (-beta * linear) / alpha;
    const remainder = linear > 0 && linear < to[k] ? expRemainder(x) : 0;
    const desired = linear * (1 + x * remainder);
    if (desired < to[k]) outOfReach = Math.max(outOfReach, netWages[k]);
    else if (k < last && jumps[k + 1] === 0) {
      reachesKink = true;
      continue;
    }
    if (desired <= from[k] && !mayStopAtStart) continue;
    const nearest = Math.min(to[k], Math.max(from[k], desired));
    const needed =
      nearest === desired
        ? level - (linear * linear * remainder) / alpha + netWages[k] * nearest
        : consumptionFor(problem, beta, nearest, level);
    const own = needed - (incomes[k] - fixedCost + netWages[k] * nearest);
    if (own < sum) {
      sum = own;
      hours = nearest;
      consumption = needed;
      branch = part;
    }
  }
  compensated.hours = hours;
  compensated.consumption = consumption;
  compensated.branch = branch;
  return sum;
}
