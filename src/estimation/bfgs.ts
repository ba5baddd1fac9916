import { dot, type Rows, solvePositive, step, submatrix, times, type Vector } from "../numerics/linear-algebra.js";
import { searchLine } from "./line-search.js";
import { embed, isBlocked, movableAt, type Point, type Problem } from "./problem.js";

/** g′B⁻¹g is the squared distance to the maximum in standard errors, so this tolerance has no units. */
export const TOLERANCE = 1e-9;

export interface OptimizerResult {
  readonly point: Point;
  readonly iterations: number;
  /** `converged`: nothing is left to gain. `stalled`: no step gains anything. `limit`: the iterations ran out. */
  readonly end: "converged" | "stalled" | "limit";
  /** From Newton's method, which has also checked that the maximum is regular. */
  readonly inverseHessian?: Rows;
}

/** Solves B d = g among some parameters. A singular B gets just enough added to its diagonal. */
function newtonStep(curvature: Rows, gradient: Vector, indices: readonly number[]): number[] {
  const part = submatrix(curvature, indices);
  for (let ridge = 1e-15; ridge < 1e3; ridge *= 100) {
    const regularized = part.map((row, i) => row.with(i, row[i] * (1 + ridge)));
    const solution = solvePositive(
      regularized,
      indices.map((k) => gradient[k]),
    );
    if (solution) return embed(solution, indices, gradient.length);
  }
  return gradient.map(() => 0);
}

/** The quasi-Newton direction among the parameters that are not pressed against a bound. */
export function ascent(problem: Problem, point: Point, curvature: Rows, held: readonly number[]): number[] {
  const { parameters } = problem;
  const { theta, gradient } = point;
  let moving = movableAt(problem, point, held);
  for (;;) {
    const direction = newtonStep(curvature, gradient, moving);
    const open = moving.filter((k) => !isBlocked(parameters[k], theta[k], direction[k]));
    if (open.length === moving.length) return direction;
    moving = open;
  }
}

/** B + y y′/(y′s) - B s s′B/(s′B s), with y the fall in the gradient. It stays positive definite while y′s > 0. */
function updated(curvature: Rows, from: Point, to: Point): Rows {
  const s = step(to.theta, -1, from.theta);
  const y = step(from.gradient, -1, to.gradient);
  const curvatureTimesStep = times(curvature, s);
  const [seen, expected] = [dot(y, s), dot(s, curvatureTimesStep)];
  if (!(seen > 1e-10 * expected && expected > 0)) return curvature;
  return curvature.map((row, k) =>
    row.map((value, l) => value + (y[k] * y[l]) / seen - (curvatureTimesStep[k] * curvatureTimesStep[l]) / expected),
  );
}

/** BFGS within bounds, from a first guess at minus the Hessian. It takes the same path in any units that the guess does. */
export function maximizeByBfgs(
  problem: Problem,
  start: Point,
  guess: Rows,
  held: readonly number[],
  most: number,
  onStep: (point: Point) => void,
): OptimizerResult {
  let [point, curvature] = [start, guess];
  for (let iterations = 0; ; iterations++) {
    const direction = ascent(problem, point, curvature, held);
    if (dot(direction, point.gradient) < TOLERANCE) return { point, iterations, end: "converged" };
    if (iterations >= most) return { point, iterations, end: "limit" };
    const next = searchLine(problem, point, direction);
    if (!next) return { point, iterations, end: "stalled" };
    curvature = updated(curvature, point, next);
    point = next;
    onStep(point);
  }
}
