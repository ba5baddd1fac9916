// Whether the data can tell the parameters apart at the point where a search ended.
import { dot, type Rows, step, type Vector } from "../numerics/linear-algebra.js";
import { ascent } from "./bfgs.js";
import { type Axis, axesOf, informationAt, whitening } from "./information.js";
import { clampTo } from "./parameters.js";
import { embed, type Point, type Problem, pointAt } from "./problem.js";

export type FailureKind = "inestimable" | "collinear" | "separated" | "not_converged";

/** A reason not to trust a fit, with the positions of the parameters concerned. */
export interface Failure {
  readonly kind: FailureKind;
  readonly parameters: readonly number[];
}

/** A regressor is collinear when the others explain all but about 1e-7 of it, as in R. A year and its square are not. */
const COLLINEAR_BELOW = 3e-15;
const UNCHANGED = 1e-6;

/** The parameters whose part in a direction is at least some share of the largest part. */
export function leading(parts: Vector, share: number): number[] {
  const largest = Math.max(...parts.map(Math.abs));
  return parts.flatMap((part, k) => (part !== 0 && Math.abs(part) >= share * largest ? [k] : []));
}

/** How far the log-likelihood falls on a move, kept within the bounds. */
function fallOn(problem: Problem, at: Point, move: Vector, sign: number): number {
  const theta = step(at.theta, sign, move).map((value, k) => clampTo(problem.parameters[k], value));
  return at.value - pointAt(problem, theta).value;
}

/** Under separation, going as far again costs nothing, while going back costs much. */
function diverges(problem: Problem, at: Point, displacement: Vector): boolean {
  return fallOn(problem, at, displacement, 1) < UNCHANGED && fallOn(problem, at, displacement, -1) > 1e-3;
}

/** Rounding in the outer product hides eigenvalues below 1e-15, so small ones are taken from the scores themselves. */
function withExactSmallEigenvalues(problem: Problem, theta: Vector, axes: readonly Axis[]): Axis[] {
  if (!(axes[0]?.curvature < 1e-9)) return [...axes];
  const { scores } = problem.likelihood.contributions(theta);
  return axes.map((axis) => {
    if (axis.curvature >= 1e-9) return axis;
    const parts = leading(axis.direction, 0);
    const square = (i: number): number => parts.reduce((sum, k) => sum + axis.direction[k] * scores[k][i], 0) ** 2;
    return { ...axis, curvature: problem.design.weights.reduce((sum, weight, i) => sum + weight * square(i), 0) };
  });
}

/** An eigenvector may mix several collinear sets. Gaussian elimination separates them. */
function collinearSets(axes: readonly Axis[]): number[][] {
  const rows = axes.map((axis) => [...axis.loadings]);
  for (let i = 0; i < rows.length; i++) {
    const [pivot] = leading(rows[i], 1);
    for (let j = 0; j < rows.length; j++)
      if (j !== i) rows[j] = step(rows[j], -rows[j][pivot] / rows[i][pivot], rows[i]);
  }
  return rows.map((row) => leading(row, 1e-4));
}

/**
 * Looks for parameters that have no effect, that diverge, or that are collinear. If there are
 * none, `directions` spans the `free` parameters in steps of about one standard error.
 */
export function identify(
  problem: Problem,
  at: Point,
  start: Vector,
  free: readonly number[],
): { failures: Failure[]; directions: Rows } {
  const size = start.length;
  const information = informationAt(problem, at.theta);
  // Scores too large to square, as when a variance runs to zero, leave nothing to judge by.
  const overflowed = free.filter((k) => !Number.isFinite(information.matrix[k][k]));
  if (overflowed.length > 0) return { failures: [{ kind: "not_converged", parameters: overflowed }], directions: [] };
  const matrix = information.matrix.map((row) => [...row]);
  const displacement = at.theta.map((value, k) => (free.includes(k) ? value - start[k] : 0));
  const scales = matrix.map((row, k) => Math.sqrt(row[k]));
  const failures: Failure[] = [];
  const own = (k: number): number[] => embed([displacement[k]], [k], size);

  // At a true maximum the scores' own Newton step is zero. It is not when some households' scores all tend to zero.
  const newtonStep = ascent(problem, at, matrix, information.flat);
  const stillMoving =
    dot(newtonStep, at.gradient) > 0.1
      ? leading(
          newtonStep.map((move, k) => move * scales[k]),
          0.01,
        )
      : [];
  const candidates = free.filter((k) => information.flat.includes(k) || stillMoving.includes(k));
  const diverging = candidates.filter((k) => diverges(problem, at, own(k)));
  if (diverging.length > 0) failures.push({ kind: "separated", parameters: diverging });
  else if (candidates.length > 0 && diverges(problem, at, displacement)) {
    return { failures: [{ kind: "separated", parameters: leading(displacement, 0) }], directions: [] };
  }

  const withoutEffect = information.flat.filter((k) => {
    if (!free.includes(k) || diverging.includes(k)) return false;
    const reach = Math.max(1, Math.abs(at.theta[k]));
    const fall = Math.min(...[1, -1].map((sign) => Math.abs(fallOn(problem, at, embed([reach], [k], size), sign))));
    // A dummy for one household has no score at the maximum, and yet a curvature.
    for (const [l, row] of matrix.entries()) row[k] = matrix[k][l] = l === k ? (2 * fall) / reach ** 2 : 0;
    return !(fall > UNCHANGED && fall < Infinity);
  });
  if (withoutEffect.length > 0) failures.push({ kind: "inestimable", parameters: withoutEffect });

  const rest = free.filter((k) => !withoutEffect.includes(k) && !diverging.includes(k));
  const axes = withExactSmallEigenvalues(problem, at.theta, axesOf(matrix, rest));
  const nulls = axes.filter((axis) => axis.curvature < COLLINEAR_BELOW);
  const isSeparated = nulls.some(({ loadings, direction }) => {
    const gone = dot(
      loadings,
      displacement.map((move, k) => move * scales[k]),
    );
    return diverges(
      problem,
      at,
      direction.map((move) => gone * move),
    );
  });
  for (const parameters of collinearSets(nulls))
    failures.push({ kind: isSeparated ? "separated" : "collinear", parameters });
  return { failures, directions: whitening(axes) };
}
