// The outer product of the scores measures each parameter in its own standard errors, whatever the data's units.
import { irregularSign, type ScoreMoments } from "../kernel/moments.js";
import { type Rows, submatrix, symmetricEigen, type Vector } from "../numerics/linear-algebra.js";
import { clampTo } from "./parameters.js";
import { embed, indicesWhere, type Problem } from "./problem.js";

export interface Information {
  /** Σ w s s′ over households (Berndt, Hall, Hall and Hausman), with zeros for fixed parameters. */
  readonly matrix: Rows;
  /** Free parameters whose scores are zero, or nothing but rounding error. */
  readonly flat: readonly number[];
}

const BLOCK = 1024;

/** Σ w a b for every pair of columns. Going block by block keeps the columns in cache and the rounding small. */
export function crossProducts(columns: readonly Float64Array[], weights: Float64Array): number[][] {
  const sums = columns.map(() => columns.map(() => 0));
  const weighted = new Float64Array(BLOCK);
  for (let from = 0; from < weights.length; from += BLOCK) {
    const length = Math.min(BLOCK, weights.length - from);
    for (let k = 0; k < columns.length; k++) {
      for (let i = 0; i < length; i++) weighted[i] = weights[from + i] * columns[k][from + i];
      for (let l = 0; l <= k; l++) {
        const column = columns[l];
        let sum = 0;
        for (let i = 0; i < length; i++) sum += weighted[i] * column[from + i];
        sums[k][l] += sum;
        sums[l][k] = sums[k][l];
      }
    }
  }
  return sums;
}

function checksumOf(scores: Float64Array): [signed: number, squares: number] {
  let signed = 0;
  let squares = 0;
  for (let i = 0; i < scores.length; i++) {
    signed += irregularSign(i) * scores[i];
    squares += scores[i] * scores[i];
  }
  return [signed, squares];
}

/** The moments among the `free` parameters. The products may be left out where they would take a pass of their own. */
function momentsAt(
  { likelihood, design }: Problem,
  theta: Vector,
  free: readonly number[],
  wantsProducts: boolean,
): ScoreMoments {
  if (likelihood.moments) {
    const { products, checksums } = likelihood.moments(theta);
    return { products: submatrix(products, free), checksums: free.map((k) => checksums[k]) };
  }
  const { scores } = likelihood.contributions(theta);
  const columns = free.map((k) => scores[k]);
  return { products: wantsProducts ? crossProducts(columns, design.weights) : [], checksums: columns.map(checksumOf) };
}

type Checksum = readonly [signed: number, length: number];

const checksumsOf = ({ checksums }: ScoreMoments): Checksum[] =>
  checksums.map(([signed, squares]) => [signed, Math.sqrt(squares)]);

/** A tiny move of θ barely changes a real score, but changes rounding error completely. That tells the two apart. */
export function informationAt(problem: Problem, theta: Vector): Information {
  const { parameters } = problem;
  const free = indicesWhere(parameters, ({ fixed }) => !fixed);
  const moments = momentsAt(problem, theta, free, true);
  const { products } = moments;
  const matrix = parameters.map((_, k) =>
    embed(products[free.indexOf(k)] ?? [], free.includes(k) ? free : [], theta.length),
  );
  const here = checksumsOf(moments);

  const checksumsAfter = (nudges: number): Checksum[] => {
    const nudged = theta.map((value, k) => {
      const nudge = matrix[k][k] > 0 ? 1e-7 * Math.min(1 / Math.sqrt(matrix[k][k]), Math.max(1, Math.abs(value))) : 0;
      return clampTo(parameters[k], value + nudges * (value < parameters[k].upper ? nudge : -nudge));
    });
    return checksumsOf(momentsAt(problem, nudged, free, false));
  };
  const changed = (before: Checksum[], after: Checksum[]): number[] =>
    free.filter((_, i) => after[i].some((value, j) => Math.abs(value - before[i][j]) > 0.01 * before[i][1]));
  const candidates = changed(here, checksumsAfter(1));
  // A search can end on a kink, where a real score jumps too. A little further on it no longer does.
  const changedFurtherOn = candidates.length > 0 ? changed(checksumsAfter(100), checksumsAfter(200)) : [];
  const flat = free.filter((k) => !(matrix[k][k] > 0) || (candidates.includes(k) && changedFurtherOn.includes(k)));
  return { matrix, flat };
}

/** One principal axis of a matrix that has been scaled to a unit diagonal. */
export interface Axis {
  /** The eigenvalue: the curvature along `direction`. */
  readonly curvature: number;
  /** Each parameter's part in the axis, free of units. Their squares sum to one. */
  readonly loadings: Vector;
  /** The same in the parameters' own units. */
  readonly direction: Vector;
}

/** The axes among some parameters, the flattest first. An entry that has overflowed counts as zero. */
export function axesOf(matrix: Rows, indices: readonly number[]): Axis[] {
  const scales = indices.map((k) => 1 / Math.sqrt(Math.abs(matrix[k][k]) || 1));
  const scaled = submatrix(matrix, indices).map((row, i) =>
    row.map((value, j) => (Number.isFinite(value) ? value * scales[i] * scales[j] : 0)),
  );
  const { values, vectors } = symmetricEigen(scaled);
  return values.map((curvature, i) => ({
    curvature,
    loadings: embed(vectors[i], indices, matrix.length),
    direction: embed(
      vectors[i].map((value, j) => value * scales[j]),
      indices,
      matrix.length,
    ),
  }));
}

/** Directions one standard error long, in which the matrix is the identity. */
export function whitening(axes: readonly Axis[], leastCurvature = 1e-15): number[][] {
  return axes.map(({ direction, curvature }) =>
    direction.map((value) => value / Math.sqrt(Math.max(Math.abs(curvature), leastCurvature))),
  );
}

/** Σ amounts[i] · directions[i] */
export function along(directions: Rows, amounts: Vector, size: number): number[] {
  return Array.from({ length: size }, (_, k) =>
    directions.reduce((total, direction, i) => total + amounts[i] * direction[k], 0),
  );
}
