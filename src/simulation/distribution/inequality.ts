import { dot } from "../../numerics/linear-algebra.js";
import type { Distribution } from "./distribution.js";

/** Null where the mean is not above zero. Values at or below zero count as they are. */
export interface Inequality {
  readonly gini: number | null;
  /** Aaberge's A, which weighs the bottom of the distribution more. */
  readonly aaberge: number | null;
}

/**
 * With the Lorenz curve L, Gini = 1 - 2∫L(u)du and A = 1 - ∫L(u)/u du. L is straight across each value's share,
 * L(u) = L₀ + s(u - u₀), so that both integrals are exact.
 */
export function inequalityOf({ values, shares }: Distribution): Inequality {
  const mean = dot(values, shares);
  if (!(mean > 0)) return { gini: null, aaberge: null };
  let [u, lorenz, gini, aaberge] = [0, 0, 1, 1];
  for (let i = 0; i < values.length; i++) {
    const slope = values[i] / mean;
    const rise = slope * shares[i];
    gini -= shares[i] * (2 * lorenz + rise);
    aaberge -= rise + (u > 1e-100 ? (lorenz - slope * u) * Math.log1p(shares[i] / u) : 0);
    u += shares[i];
    lorenz += rise;
  }
  return { gini, aaberge };
}

const LORENZ_STEPS = 50;

/** The share of the total that the lowest 0%, 2%, ... 100% have. */
export function lorenzCurve({ values, shares }: Distribution): number[] | null {
  const mean = dot(values, shares);
  if (!(mean > 0)) return null;
  let [i, u, total] = [0, 0, 0];
  return Array.from({ length: LORENZ_STEPS + 1 }, (_, step) => {
    const at = step / LORENZ_STEPS;
    for (; i + 1 < values.length && u + shares[i] < at; i++) {
      u += shares[i];
      total += shares[i] * values[i];
    }
    return step === LORENZ_STEPS ? 1 : (total + (at - u) * values[i]) / mean;
  });
}
