// Newton's method, for a concave likelihood with an exact Hessian. It takes on only the regular case: where a term is
// nearly collinear or separated it gives up, and BFGS and the full checks of identification take over.
import type { SecondOrder } from "../kernel/likelihood.js";
import { dot, type Rows, step, symmetricEigen, times, type Vector } from "../numerics/linear-algebra.js";
import { ascent, type OptimizerResult, TOLERANCE } from "./bfgs.js";
import { inverseOf } from "./hessian.js";
import { axesOf, whitening } from "./information.js";
import { searchLine } from "./line-search.js";
import { clampTo } from "./parameters.js";
import { movableAt, type Point, type Problem, pointFrom } from "./problem.js";

/** A regular fit needs under ten. Under separation each iteration gains only a factor of e. */
const MOST_ITERATIONS = 15;
/** The least eigenvalue of -H, scaled to a unit diagonal, at which rounding leaves its inverse seven digits. */
const LEAST_CURVATURE = 1e-8;
/** Σ w s s′ is near -H if the model is right. Along a direction of separation their ratio goes to zero. */
const LEAST_SCORE_VARIANCE = 1e-3;

/** Directions in which -H is the identity, unless it is nearly singular. */
function unitDirections(information: Rows, free: readonly number[]): Rows | undefined {
  const axes = axesOf(information, free);
  return axes.every(({ curvature }) => curvature > LEAST_CURVATURE) ? whitening(axes) : undefined;
}

function scoresVaryAlong(directions: Rows, { scoreProducts }: SecondOrder): boolean {
  const variances = directions.map((direction) => times(directions, times(scoreProducts, direction)));
  return symmetricEigen(variances).values.every((value) => value > LEAST_SCORE_VARIANCE);
}

/** A maximum that needs no further checks, with its inverse Hessian; or undefined. */
export function maximizeByNewton(
  problem: Problem,
  start: Vector,
  maxIterations: number,
  onStep: (point: Point) => void,
): OptimizerResult | undefined {
  const { parameters } = problem;
  const { secondOrder } = problem.likelihood;
  if (!secondOrder) return undefined;
  const passAt = (theta: Vector): { point: Point; second: SecondOrder } => {
    const second = secondOrder(theta);
    return { point: pointFrom(problem, theta, second), second };
  };

  let here = passAt(start);
  for (let iterations = 0; ; iterations++) {
    const { point, second } = here;
    const directions = point.value > -Infinity && unitDirections(second.information, movableAt(problem, point));
    if (!directions) return undefined;
    const move = ascent(problem, point, second.information, []);
    const promised = dot(move, point.gradient);
    if (promised < TOLERANCE) {
      if (!scoresVaryAlong(directions, second)) return undefined;
      return { point, iterations, end: "converged", inverseHessian: inverseOf({ directions }, start.length) };
    }
    if (iterations >= Math.min(maxIterations, MOST_ITERATIONS)) return undefined;

    const theta = step(point.theta, 1, move);
    const full = theta.every((value, k) => clampTo(parameters[k], value) === value) ? passAt(theta) : undefined;
    // Near the maximum the rise is below the rounding of a long sum.
    const needed = point.value + 0.1 * promised - 1e-13 * Math.abs(point.value);
    if (full && full.point.value >= needed) here = full;
    else {
      const shorter = searchLine(problem, point, move);
      if (!shorter) return undefined;
      here = passAt(shorter.theta);
    }
    onStep(here.point);
  }
}
