import { dot, type Rows, step, symmetricEigen, type Vector } from "../numerics/linear-algebra.js";
import { along, whitening } from "./information.js";
import { type Point, type Problem, pointAt } from "./problem.js";

/** Minus the Hessian, as its principal directions: it is the identity in them, if the point is a maximum. */
export interface Curvature {
  /** Each is one standard error long, so that the covariance is Σ d d′. */
  readonly directions: Rows;
  /** Those of them along which the log-likelihood is not concave. */
  readonly notConcave: Rows;
}

const DEFAULT_STEP = 1e-4;

/** The error of one-sided differences, as a share of the curvature, that is not worth the other side's evaluations. */
const NEGLIGIBLE = 1e-5;

/**
 * The same whitening, rotated so that the first direction moves the first parameter alone, the second the first two, and
 * so on. These steps stay the same when a regressor is rescaled, or shifted by a constant that comes before it.
 * The `cheap` parameters count as the first.
 */
function triangular(directions: Rows, cheap: readonly number[] = []): Rows {
  const pending = [...directions];
  const rotated: Vector[] = [];
  const order = [...cheap, ...[...(pending[0] ?? []).keys()].filter((k) => !cheap.includes(k))];
  for (const k of order.reverse()) {
    const first = pending.findIndex((direction) => direction[k] !== 0);
    if (first < 0) continue;
    let [pivot] = pending.splice(first, 1);
    pending.forEach((other, i) => {
      const length = Math.hypot(pivot[k], other[k]);
      const [cosine, sine] = [pivot[k] / length, other[k] / length];
      pending[i] = along([other, pivot], [cosine, -sine], other.length).with(k, 0);
      pivot = along([pivot, other], [cosine, sine], other.length);
    });
    rotated.unshift(pivot);
  }
  return [...rotated, ...pending];
}

/**
 * How fast the gradient falls along each direction: by central differences, or one-sided ones where the other side is
 * undefined. One side is also enough if it predicts the gradient after a step back along all directions at once, as it
 * does in a large sample, whose log-likelihood is very nearly a parabola.
 */
function gradientFalls(problem: Problem, at: Point, directions: Rows): number[][] {
  const length = problem.hessianStep ?? DEFAULT_STEP;
  const moved = (by: number, direction: Vector): Point => {
    const point = pointAt(problem, step(at.theta, by, direction));
    return point.value > -Infinity ? point : at;
  };
  const fall = (behind: Point, ahead: Point): number[] => {
    const span = length * (Number(behind !== at) + Number(ahead !== at));
    return behind.gradient.map((slope, k) => (span > 0 ? (slope - ahead.gradient[k]) / span : 0));
  };
  const summed = (rows: Rows): number[] => along(rows, new Array(rows.length).fill(1), at.theta.length);

  const aheads = directions.map((direction) => moved(length, direction));
  if (directions.length > 1 && !aheads.includes(at)) {
    const falls = aheads.map((ahead) => fall(at, ahead));
    const predictionError = step(fall(moved(-length, summed(directions)), at), -1, summed(falls));
    if (
      directions.every(
        (direction, i) => Math.abs(dot(direction, predictionError)) < NEGLIGIBLE * dot(direction, falls[i]),
      )
    )
      return falls;
  }
  return directions.map((direction, i) => fall(moved(-length, direction), aheads[i]));
}

/**
 * Differences the exact gradient along directions that are about one standard error long, so that neither units nor
 * correlated regressors cost digits. If they prove far from that length, it is done again with better ones.
 */
export function curvatureAt(problem: Problem, at: Point, rough: Rows, mayRepeat = true): Curvature {
  const guess = triangular(rough, problem.cheapToMove);
  const falls = gradientFalls(problem, at, guess);
  const { values, vectors } = symmetricEigen(falls.map((fall) => guess.map((direction) => dot(direction, fall))));
  const axes = vectors.map((loadings, i) => ({
    curvature: values[i],
    loadings,
    direction: along(guess, loadings, at.theta.length),
  }));
  const directions = whitening(axes);
  const notConcave = directions.filter((_, i) => !(values[i] > 1e-9 * Math.min(1, values[values.length - 1])));
  const isRough = values.some((value) => value > 1e3 || value < 1e-3);
  return mayRepeat && isRough && notConcave.length === 0
    ? curvatureAt(problem, at, directions, false)
    : { directions, notConcave };
}

/** The Newton step H⁻¹g, and its squared length in standard errors. */
export function newtonMove({ directions }: Curvature, { gradient }: Point): { move: number[]; distance: number } {
  const amounts = directions.map((direction) => dot(direction, gradient));
  return { move: along(directions, amounts, gradient.length), distance: dot(amounts, amounts) };
}

/** (-H)⁻¹, with zeros for the parameters that are held. */
export function inverseOf({ directions }: Pick<Curvature, "directions">, size: number): number[][] {
  return Array.from({ length: size }, (_, k) =>
    along(
      directions,
      directions.map((direction) => direction[k]),
      size,
    ),
  );
}
