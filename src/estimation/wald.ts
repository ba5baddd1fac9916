import { dot, product, type Rows, symmetricEigen, transpose, type Vector } from "../numerics/linear-algebra.js";
import { type ChiSquareTest, chiSquareTest } from "./chi-square.js";

/** Restrictions whose correlation matrix has an eigenvalue below this repeat one another. */
const DEPENDENT = 1e-12;

/**
 * W = g′ (G V G′)⁻¹ g, for restrictions g(θ) = 0 with the slopes G, a row each.
 * It is undefined if some restrictions follow from the others.
 */
export function waldStatistic(gaps: Vector, slopes: Rows, covariance: Rows): ChiSquareTest | undefined {
  const variance = product(product(slopes, covariance), transpose(slopes));
  const errors = variance.map((row, i) => Math.sqrt(row[i]));
  if (!errors.every((error) => error > 0)) return undefined;
  const { values, vectors } = symmetricEigen(variance.map((row, i) => row.map((v, j) => v / errors[i] / errors[j])));
  if (!(values[0] > DEPENDENT)) return undefined;
  const scaled = gaps.map((gap, i) => gap / errors[i]);
  const statistic = values.reduce((sum, value, i) => sum + dot(vectors[i], scaled) ** 2 / value, 0);
  return chiSquareTest(statistic, gaps.length);
}
