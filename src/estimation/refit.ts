// The same model on a slightly different sample. The maximum is near, and so is its curvature.
import { dot, invertPositive, type Rows, submatrix, type Vector } from "../numerics/linear-algebra.js";
import { sum } from "../numerics/statistics.js";
import { maximizeByBfgs } from "./bfgs.js";
import { type FailureKind, identify } from "./identification.js";
import { informationAt } from "./information.js";
import { examine } from "./optimum.js";
import { embed, movableAt, type Problem, pointAt } from "./problem.js";
import { search } from "./search.js";

/** Minus the Hessian at the maximum θ, for each unit of weight, with zeros for the parameters that are held. */
export function unitCurvature(problem: Problem, theta: Vector): Rows {
  const maximum = { start: theta, point: pointAt(problem, theta), iterations: 0, end: "limit" as const };
  const { inverseHessian, free } = examine(problem, maximum);
  const part = inverseHessian && invertPositive(submatrix(inverseHessian, free));
  const whole = part
    ? theta.map((_, k) => embed(part[free.indexOf(k)] ?? [], free.includes(k) ? free : [], theta.length))
    : informationAt(problem, theta).matrix;
  const weight = sum(problem.design.weights);
  return whole.map((row) => row.map((value) => value / weight));
}

export type Refit =
  { readonly theta: Vector } | { readonly failure: FailureKind | "undefined"; readonly parameters: readonly number[] };

/** After this many, the full sample's curvature was a poor guide, and the ordinary search takes over. */
const QUICK_ITERATIONS = 60;
/** The squared distance to the maximum in standard errors, by the scores' outer product, that needs no Hessian to confirm it. */
const NEAR_ENOUGH = 1e-6;

/**
 * Searches from the parameters' starts. It checks identification as a full estimate does, but takes the Hessian only if
 * BFGS and the scores do not agree that the maximum is reached.
 */
export function refit(problem: Problem, curvature: Rows, maxIterations: number): Refit {
  const start = problem.parameters.map((parameter) => parameter.start);
  const first = pointAt(problem, start);
  if (first.value === -Infinity) return { failure: "undefined", parameters: [] };
  const weight = sum(problem.design.weights);
  const guess = curvature.map((row) => row.map((value) => value * weight));
  const quick = maximizeByBfgs(problem, first, guess, [], Math.min(QUICK_ITERATIONS, maxIterations), () => {});
  if (quick.end === "converged") {
    const { theta, gradient } = quick.point;
    const free = movableAt(problem, quick.point);
    const { failures, directions } = identify(problem, quick.point, start, free);
    const distance = sum(directions.map((direction) => dot(direction, gradient) ** 2));
    if (failures.length === 0 && distance < NEAR_ENOUGH) return { theta };
  }
  const rest = search(problem, quick.point.theta, {
    optimizer: "bfgs",
    maxIterations: maxIterations - quick.iterations,
  });
  const { point, failures } = examine(problem, { ...rest, start });
  return failures.length === 0
    ? { theta: point.theta }
    : { failure: failures[0].kind, parameters: failures[0].parameters };
}
