// The order of θ: net_wage, the shifters of hours, the terms of the fixed cost, beta_tilt, beta_precision, sigma.
import type { Vector } from "../../numerics/linear-algebra.js";

/** Each term's values by household, the constant first. Without fixed costs, `costs` is empty. */
export interface Columns {
  readonly shifters: readonly Float64Array[];
  readonly costs: readonly Float64Array[];
}

export interface Coefficients {
  readonly alpha: number;
  readonly shifters: Vector;
  readonly costs: Vector;
  readonly tilt: number;
  readonly precision: number;
  readonly sigma: number;
}

export function coefficientsOf({ shifters }: Columns, theta: Vector): Coefficients {
  const [tilt, precision, sigma] = theta.slice(-3);
  const split = 1 + shifters.length;
  return { alpha: theta[0], shifters: theta.slice(1, split), costs: theta.slice(split, -3), tilt, precision, sigma };
}
