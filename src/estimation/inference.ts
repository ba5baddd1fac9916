import jStat from "jstat";
import { dot, type Rows, times, type Vector } from "../numerics/linear-algebra.js";
import { normalCdf } from "../numerics/normal.js";

/** An estimate with its asymptotic normal inference. All but the estimate are null where there is no standard error. */
export interface Inference {
  readonly estimate: number;
  readonly std_error: number | null;
  readonly t_value: number | null;
  readonly p_value: number | null;
  /** The 95% confidence interval. */
  readonly interval: readonly [number, number] | null;
}

/** Two-sided. jstat's normal tail loses its digits beyond 6. */
function pValueOf(t: number): number {
  return 2 * (Math.abs(t) < 6 ? jStat.normal.cdf(-Math.abs(t), 0, 1) : normalCdf(-Math.abs(t)));
}

export function inferenceOn(estimate: number, variance: number | undefined): Inference {
  if (variance === undefined || !(variance > 0 && variance < Infinity)) {
    return { estimate, std_error: null, t_value: null, p_value: null, interval: null };
  }
  const error = Math.sqrt(variance);
  const margin = jStat.normal.inv(0.975, 0, 1) * error;
  const t = estimate / error;
  return {
    estimate,
    std_error: error,
    t_value: t,
    p_value: pValueOf(t),
    interval: [estimate - margin, estimate + margin],
  };
}

/** The gradient of a function of the parameters, by central differences of a thousandth of a standard error. */
function slopesOf(f: (theta: Vector) => number, theta: Vector, covariance: Rows): number[] {
  return theta.map((value, k) => {
    const h = 1e-3 * Math.sqrt(covariance[k][k]);
    return h > 0 ? (f(theta.with(k, value + h)) - f(theta.with(k, value - h))) / (2 * h) : 0;
  });
}

/** The delta method: Var f(θ) = ∇f′ V ∇f. */
export function inferenceOnFunction(
  f: (theta: Vector) => number,
  theta: Vector,
  covariance: Rows | undefined,
): Inference {
  const slopes = covariance && slopesOf(f, theta, covariance);
  return inferenceOn(f(theta), covariance && slopes && dot(slopes, times(covariance, slopes)));
}
