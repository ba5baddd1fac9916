// Judges the point at which a search ended, whichever optimizer found it.
import type { Rows } from "../numerics/linear-algebra.js";
import { curvatureAt, inverseOf, newtonMove } from "./hessian.js";
import { type Failure, identify, leading } from "./identification.js";
import { searchLine } from "./line-search.js";
import { movableAt, type Point, type Problem } from "./problem.js";
import type { Search } from "./search.js";

export interface Optimum {
  readonly point: Point;
  /** The parameters that are neither fixed nor on a bound. */
  readonly free: readonly number[];
  readonly failures: readonly Failure[];
  /** (-H)⁻¹ with the other parameters held, unless there are failures. */
  readonly inverseHessian?: Rows;
}

/** Squared distances to the maximum, in standard errors: close enough to take no more Newton steps, and to be called converged. */
const REFINED = 1e-6;
const CONVERGED = 1e-3;
const MOST_NEWTON_STEPS = 4;

export function examine(problem: Problem, { start, point: reached, end, inverseHessian: exact }: Search): Optimum {
  if (exact) return { point: reached, free: movableAt(problem, reached), failures: [], inverseHessian: exact };
  let point = reached;
  for (let stepsLeft = end === "limit" ? 0 : MOST_NEWTON_STEPS; ; stepsLeft--) {
    const { theta } = point;
    const free = movableAt(problem, point);
    const { failures: found, directions } = identify(problem, point, start, free);
    // A search that was cut short has not ended, so a rise further on is no sign of separation.
    const failures = found.map(
      (failure): Failure =>
        end === "limit" && failure.kind === "separated" ? { ...failure, kind: "not_converged" } : failure,
    );
    if (failures.length > 0) return { point, free, failures };

    const curvature = curvatureAt(problem, point, directions);
    const inverseHessian = inverseOf(curvature, theta.length);
    const { move, distance } = newtonMove(curvature, point);
    const refined = distance > REFINED && stepsLeft > 0 ? searchLine(problem, point, move) : undefined;
    if (refined) {
      point = refined;
      continue;
    }
    const tolerance = end === "limit" ? CONVERGED : Math.max(CONVERGED, (problem.nearEnough ?? 0) ** 2);
    if (curvature.notConcave.length === 0 && distance < tolerance) return { point, free, failures, inverseHessian };
    const parts = (curvature.notConcave[0] ?? move).map((amount, k) =>
      amount === 0 ? 0 : amount / Math.sqrt(inverseHessian[k][k]),
    );
    return { point, free, failures: [{ kind: "not_converged", parameters: leading(parts, 0.5) }] };
  }
}
