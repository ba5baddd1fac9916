// The order of θ: net_wage, the shifters of hours, the terms of the fixed cost, beta_tilt, beta_precision, sigma,
// and then any parameters of a wage equation that is estimated jointly.
import { combination } from "../../estimation/regression.js";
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

/** The place of beta_tilt in θ. */
export function tiltPlace({ shifters, costs }: CovariateColumns): number {
  return 1 + shifters.length + costs.length;
}

export function coefficientsOf(columns: CovariateColumns, theta: Vector): Coefficients {
  const [split, end] = [1 + columns.shifters.length, tiltPlace(columns)];
  const [tilt, precision, sigma] = theta.slice(end);
  return { alpha: theta[0], shifters: theta.slice(1, split), costs: theta.slice(split, end), tilt, precision, sigma };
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

/** θ reaches a household through six numbers: α, s, the fixed cost, λ, k and σ. These are their places in a list. */
export const BY = { alpha: 0, intercept: 1, cost: 2, tilt: 3, precision: 4, sigma: 5, count: 6 } as const;

/** One parameter moves one of the six, by `factors` that go by household, or else by 1. */
export interface ParameterDirection {
  readonly by: number;
  readonly factors?: Float64Array;
}

export function directionOf(columns: CovariateColumns, theta: Vector, k: number): ParameterDirection {
  const { shifters, costs, smallCosts } = columns;
  if (k === 0) return { by: BY.alpha };
  if (k >= tiltPlace(columns)) return { by: BY.tilt + k - tiltPlace(columns) };
  if (k <= shifters.length) return { by: BY.intercept, factors: shifters[k - 1] };
  const term = costs[k - 1 - shifters.length];
  const indices = combination(costs, coefficientsOf(columns, theta).costs);
  return { by: BY.cost, factors: indices.map((index, i) => fixedCostSlope(index, smallCosts[i]) * term[i]) };
}
