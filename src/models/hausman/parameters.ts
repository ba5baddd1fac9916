// The order of θ: net_wage, the shifters of hours, the terms of the fixed cost, beta_tilt, beta_precision, sigma.
import type { Vector } from "../../numerics/linear-algebra.js";

/** Each term's values by household, the constant first. Without fixed costs, `costs` is empty. */
export interface CovariateColumns {
  readonly shifters: readonly Float64Array[];
  readonly costs: readonly Float64Array[];
  /** By household, the δ of `fixedCostOf`. */
  readonly smallCosts: Float64Array;
}

export interface Coefficients {
  readonly alpha: number;
  readonly shifters: Vector;
  readonly costs: Vector;
  readonly tilt: number;
  readonly precision: number;
  readonly sigma: number;
}

export function coefficientsOf({ shifters }: CovariateColumns, theta: Vector): Coefficients {
  const [tilt, precision, sigma] = theta.slice(-3);
  const split = 1 + shifters.length;
  return { alpha: theta[0], shifters: theta.slice(1, split), costs: theta.slice(split, -3), tilt, precision, sigma };
}

/**
 * The fixed cost of work is its index x, but never negative. The shortest job worth taking grows as the root of the
 * cost, so max(0, x) would put cusps in the likelihood. Below a small δ the cost is δ t³(3 - 2t), with t = x/δ.
 */
export function fixedCostOf(index: number, small: number): number {
  if (index <= 0 || index >= small) return Math.max(0, index);
  const t = index / small;
  return index * t * t * (3 - 2 * t);
}

/** The slope of `fixedCostOf` in the index. */
export function fixedCostSlope(index: number, small: number): number {
  if (index <= 0 || index >= small) return Number(index > 0);
  const t = index / small;
  return t * t * (9 - 8 * t);
}
