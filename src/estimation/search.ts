import type { Vector } from "../numerics/linear-algebra.js";
import { type RandomStream, randomStream } from "../numerics/random.js";
import { countObservations } from "../survey/design.js";
import { maximizeByBfgs, type OptimizerResult } from "./bfgs.js";
import { informationAt } from "./information.js";
import { maximizeByLbfgs } from "./lbfgs.js";
import { maximizeByNewton } from "./newton.js";
import { clampTo } from "./parameters.js";
import { type Point, type Problem, pointAt } from "./problem.js";

export const OPTIMIZERS = ["newton", "bfgs", "lbfgs"] as const;

export interface SearchOptions {
  /** Where Newton's method does not apply or gives up, `newton` is BFGS. */
  readonly optimizer: (typeof OPTIMIZERS)[number];
  readonly maxIterations: number;
  readonly onStep?: (point: Point) => void;
}

/** Where a search began and ended. It is plain data, so that it can be saved or come from another process. */
export interface Search extends OptimizerResult {
  readonly start: Vector;
}

/**
 * Unless Newton's method succeeds, it goes in rounds, each twice as long as the last and preconditioned afresh by the
 * scores' outer product. A parameter that has no effect yet, such as a power whose weight starts at 0, is held until
 * a later round.
 */
export function search(
  problem: Problem,
  start: Vector,
  { optimizer, maxIterations, onStep = (): void => {} }: SearchOptions,
): Search {
  const byNewton = optimizer === "newton" && maximizeByNewton(problem, start, maxIterations, onStep);
  if (byNewton) return { ...byNewton, start };
  const maximize = optimizer === "lbfgs" ? maximizeByLbfgs : maximizeByBfgs;
  let point = pointAt(problem, start);
  let iterations = 0;
  for (let length = 8; ; length *= 2) {
    const { matrix, flat } = informationAt(problem, point.theta);
    const most = Math.min(optimizer === "lbfgs" ? Infinity : length, maxIterations - iterations);
    const round = maximize(problem, point, matrix, flat, most, onStep);
    point = round.point;
    iterations += round.iterations;
    const isDone = round.end === "converged" && flat.length === 0;
    if (
      isDone ||
      round.iterations === 0 ||
      iterations >= maxIterations ||
      (optimizer === "lbfgs" && round.end === "stalled")
    ) {
      return { start, point, iterations, end: round.end };
    }
  }
}

/**
 * Each parameter moves by a normal draw, scaled by half of its start or by what shifts a household's log-likelihood by
 * about ½, whichever is more.
 */
function genericMoves(problem: Problem, first: Vector, random: RandomStream): number[] {
  const { matrix, flat } = informationAt(problem, first);
  return problem.parameters.map(({ start, fixed }, k) => {
    const reach = fixed || flat.includes(k) ? 0 : Math.sqrt(countObservations(problem.design) / matrix[k][k]);
    return fixed || problem.wellStarted?.includes(k) ? 0 : 0.5 * Math.max(reach, Math.abs(start)) * random.normal();
  });
}

/** The start of the n-th search. The 0th is the spec's own, and the others go back toward it until they are defined. */
export function startOf(problem: Problem, seed: number, n: number): Vector {
  const { parameters } = problem;
  const first = parameters.map(({ start }) => start);
  if (n === 0) return first;
  const random = randomStream(seed, "start", n);
  const moves =
    problem.randomStart?.(random, n).map((value, k) => (parameters[k].fixed ? 0 : value - first[k])) ??
    genericMoves(problem, first, random);
  for (let share = 1; share > 1e-6; share /= 2) {
    const theta = parameters.map((parameter, k) => clampTo(parameter, parameter.start + share * moves[k]));
    if (pointAt(problem, theta).value > -Infinity) return theta;
  }
  return first;
}

/** The same search, with its end in the order that the problem reports. */
export function relabeled(problem: Problem, found: Search): Search {
  const relabel = problem.relabeling?.(found.point.theta);
  return relabel
    ? { ...found, start: relabel(found.start), point: pointAt(problem, relabel(found.point.theta)) }
    : found;
}

/** The highest search; of those that reach the same maximum, the first. */
export function bestOf(searches: readonly Search[]): Search {
  return searches.reduce((best, next) => (next.point.value > best.point.value + 1e-6 ? next : best));
}
