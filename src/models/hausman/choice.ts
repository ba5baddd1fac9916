// What a household of known β does on a line.
import type { ChoiceProblem } from "./lines.js";
import { compensatedHours, consumptionFor, utility } from "./utility.js";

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

export interface Compensation {
  readonly hours: number;
  /** The untaxed sum. */
  readonly sum: number;
  /** The same number for two choices between which hours move smoothly: one for no work, one for each convex part. */
  readonly branch: number;
}

/** The least untaxed sum with which the household reaches a level of u on the line, and the hours that it then works. */
export function compensation(problem: ChoiceProblem, beta: number, level: number): Compensation {
  const { lines, household, fixedCost } = problem;
  const { from, to, netWages, incomes, jumps } = lines;
  const first = lines.starts[household];
  let hours = 0;
  let sum = level - lines.withoutWork[household];
  let branch = -1;
  // Hicksian hours rise with the wage, so a later segment that pays no more than this one is out of reach too.
  let outOfReach = -Infinity;
  for (let k = first, part = 0; k < lines.starts[household + 1]; k++) {
    if (k > first && (jumps[k] !== 0 || netWages[k] > netWages[k - 1])) part++;
    if (netWages[k] <= outOfReach && jumps[k] <= 0) continue;
    const desired = compensatedHours(problem, beta, netWages[k], level);
    if (desired <= to[k]) outOfReach = Math.max(outOfReach, netWages[k]);
    if (desired <= from[k] && jumps[k] <= 0) continue;
    const nearest = Math.min(to[k], Math.max(from[k], desired));
    const own = consumptionFor(problem, beta, nearest, level) - (incomes[k] - fixedCost + netWages[k] * nearest);
    if (own < sum) {
      sum = own;
      hours = nearest;
      branch = part;
    }
  }
  return { hours, sum, branch };
}
