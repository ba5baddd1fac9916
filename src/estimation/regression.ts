// Least squares and probit on plain columns, for start values. They always answer: judging the data is left to the
// likelihood's own verdict. Every cell must be finite, so take the rows that are wanted first.
import type { Rows, Vector } from "../numerics/linear-algebra.js";
import { inverseMills } from "../numerics/normal.js";
import { weightedMean } from "../numerics/statistics.js";
import { crossProducts } from "./information.js";

export interface Regression {
  /** Zero for a column that the earlier ones explain. */
  readonly coefficients: number[];
  readonly residuals: Float64Array;
  /** The root of the weighted mean squared residual. */
  readonly sigma: number;
}

/** The share of a column's sum of squares that the earlier columns must leave unexplained. */
const INDEPENDENT_ABOVE = 1e-13;

/** Σ coefficients[k] · columns[k] */
export function combination(columns: readonly Float64Array[], coefficients: Vector): Float64Array {
  const total = new Float64Array(columns[0].length);
  for (const [k, column] of columns.entries()) {
    const coefficient = coefficients[k];
    for (let i = 0; i < total.length; i++) total[i] += coefficient * column[i];
  }
  return total;
}

/** Solves X′WX b = right by elimination, which no change of units affects. Collinear columns are passed over. */
function solveNormalEquations(products: Rows, right: Vector): number[] {
  const size = right.length;
  const rows = right.map((value, k) => [...products[k].slice(0, size), value]);
  const kept = rows.map((row, k) => {
    if (!(row[k] > INDEPENDENT_ABOVE * products[k][k])) return false;
    for (const other of rows) {
      const factor = other === row ? 0 : other[k] / row[k];
      for (let l = k; l <= size; l++) other[l] -= factor * row[l];
    }
    return true;
  });
  return rows.map((row, k) => (kept[k] ? row[size] / row[k] : 0));
}

/** The b that minimizes Σ w (y - x′b)². */
export function leastSquares(
  columns: readonly Float64Array[],
  outcome: Float64Array,
  weights: Float64Array,
): Regression {
  const products = crossProducts([...columns, outcome], weights);
  const coefficients = solveNormalEquations(products, products[columns.length].slice(0, -1));
  const residuals = combination([outcome, ...columns], [1, ...coefficients.map((value) => -value)]);
  const squares = residuals.map((residual) => residual * residual);
  return { coefficients, residuals, sigma: Math.sqrt(weightedMean(squares, weights) || 0) };
}

/** Enough to come well within a standard error, and too few to hide a separated coefficient's running off. */
const PROBIT_STEPS = 4;

/** Newton steps toward the b that maximizes Σ w log Φ(±x′b), with + where `chosen` is above zero. */
export function probit(columns: readonly Float64Array[], chosen: Float64Array, weights: Float64Array): number[] {
  let coefficients = columns.map(() => 0);
  const [targets, curvatures] = [new Float64Array(chosen.length), new Float64Array(chosen.length)];
  for (let step = 0; step < PROBIT_STEPS; step++) {
    const index = combination(columns, coefficients);
    for (let i = 0; i < index.length; i++) {
      const sign = chosen[i] > 0 ? 1 : -1;
      const mills = inverseMills(sign * index[i]);
      curvatures[i] = weights[i] * mills * (mills + sign * index[i]);
      targets[i] = index[i] + sign / (mills + sign * index[i]);
    }
    coefficients = leastSquares(columns, targets, curvatures).coefficients;
  }
  return coefficients;
}
