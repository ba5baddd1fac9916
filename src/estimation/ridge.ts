import { type Rows, step } from "../numerics/linear-algebra.js";
import { leading } from "./identification.js";
import { axesOf } from "./information.js";
import { clampTo } from "./parameters.js";
import { type Point, type Problem, pointAt } from "./problem.js";

export interface Ridge {
  readonly parameters: readonly number[];
  /** The fall in the log-likelihood that is furthest from ½. */
  readonly fall: number;
}

/** A fall this many times too large or too small means a standard error that is off by a factor of two. */
const MISLEADING = 4;
const WEAKEST = 3;

/**
 * t-values take the log-likelihood for a parabola, which falls by ½ one standard error from its maximum. This takes that
 * step along the directions that the data pin down least. Correlated regressors pass; a flat, curved ridge does not.
 */
export function findRidge(
  problem: Problem,
  maximum: Point,
  covariance: Rows,
  free: readonly number[],
): Ridge | undefined {
  const misses = axesOf(covariance, free)
    .slice(-WEAKEST)
    .flatMap(({ curvature: variance, loadings }) =>
      [1, -1].flatMap((sign): Ridge[] => {
        const move = loadings.map((loading, k) => sign * loading * Math.sqrt(variance * covariance[k][k]));
        const theta = step(maximum.theta, 1, move);
        if (theta.some((value, k) => clampTo(problem.parameters[k], value) !== value)) return [];
        const { value, gradient } = pointAt(problem, theta);
        const fall = maximum.value - value;
        if (fall <= 0.5 * MISLEADING && fall >= 0.5 / MISLEADING) return [];
        // On a parabola, a parameter's part in the slope at the step's end would be minus its squared loading.
        const deviations = move.map((amount, k) => amount * gradient[k] + loadings[k] ** 2);
        const responsible = leading(loadings, 0.3).filter((k) => leading(deviations, 0.2).includes(k));
        return [{ parameters: fall < Infinity && responsible.length > 0 ? responsible : leading(loadings, 0.5), fall }];
      }),
    );
  if (misses.length === 0) return undefined;
  const error = (fall: number): number => (fall > 0 ? Math.abs(Math.log(2 * fall)) : Infinity);
  const worst = misses.reduce((a, b) => (error(b.fall) > error(a.fall) ? b : a));
  return { parameters: free.filter((k) => misses.some((miss) => miss.parameters.includes(k))), fall: worst.fall };
}
