import { dot, type Rows, step, symmetricEigen, type Vector } from "../numerics/linear-algebra.js";
import { along, whitening } from "./information.js";
import { type Point, type Problem, pointAt } from "./problem.js";

/** Minus the Hessian, as its principal directions: it is the identity in them, if the point is a maximum. */
export interface Curvature {
  /** Each is one standard error long, so that the covariance is Σ d d′. */
  readonly directions: Rows;
  /** Those of them along which the log-likelihood does not bend down. */
  readonly unbent: Rows;
}

const DEFAULT_STEP = 1e-4;

/** How fast the gradient falls along a direction: by central differences, or one-sided next to undefined ground. */
function gradientFall(problem: Problem, at: Point, direction: Vector): number[] {
  const length = problem.hessianStep ?? DEFAULT_STEP;
  const [behind, ahead] = [-length, length].map((by) => {
    const point = pointAt(problem, step(at.theta, by, direction));
    return point.value > -Infinity ? point : at;
  });
  const span = length * (Number(behind !== at) + Number(ahead !== at));
  return behind.gradient.map((slope, k) => (span > 0 ? (slope - ahead.gradient[k]) / span : 0));
}

/**
 * Differences the exact gradient along directions that are about one standard error long, so that neither units nor
 * correlated regressors cost digits. If they prove far from that length, it is done again with better ones.
 */
export function curvatureAt(problem: Problem, at: Point, guess: Rows, mayRepeat = true): Curvature {
  const falls = guess.map((direction) => gradientFall(problem, at, direction));
  const { values, vectors } = symmetricEigen(falls.map((fall) => guess.map((direction) => dot(direction, fall))));
  const axes = vectors.map((loadings, i) => ({
    curvature: values[i],
    loadings,
    direction: along(guess, loadings, at.theta.length),
  }));
  const directions = whitening(axes);
  const unbent = directions.filter((_, i) => !(values[i] > 1e-9 * Math.min(1, values[values.length - 1])));
  const isRough = values.some((value) => value > 1e3 || value < 1e-3);
  return mayRepeat && isRough && unbent.length === 0
    ? curvatureAt(problem, at, directions, false)
    : { directions, unbent };
}

/** The Newton step H⁻¹g, and its squared length in standard errors. */
export function newtonMove({ directions }: Curvature, { gradient }: Point): { move: number[]; distance: number } {
  const amounts = directions.map((direction) => dot(direction, gradient));
  return { move: along(directions, amounts, gradient.length), distance: dot(amounts, amounts) };
}

/** (-H)⁻¹, with zeros for the parameters that are held. */
export function inverseOf({ directions }: Curvature, size: number): number[][] {
  return Array.from({ length: size }, (_, k) =>
    along(
      directions,
      directions.map((direction) => direction[k]),
      size,
    ),
  );
}
