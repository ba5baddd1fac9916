// The distribution of log κ for one household at one wage: a normal, truncated to an interval.
import { normalCdf, normalQuantile } from "../../numerics/normal.js";
import type { QuadratureRule } from "../../numerics/quadrature.js";

/** Tastes further from their mean, in standard deviations, are left out. */
export const TASTE_CUTOFF = 6.5;

export interface TasteDistribution {
  readonly mean: number;
  readonly sd: number;
  readonly low: number;
  readonly high: number;
  /** -1 if the interval lies above the mean. Φ is then taken of -z, where it keeps its digits. */
  readonly sign: number;
  /** Φ(sign · z) at `low`, and its change up to `high`. */
  readonly atLow: number;
  readonly change: number;
}

export function truncatedTastes(mean: number, sd: number, from = -Infinity, to = Infinity): TasteDistribution {
  const low = Math.max(from, Math.min(mean, to) - TASTE_CUTOFF * sd);
  const high = Math.min(to, Math.max(mean, from) + TASTE_CUTOFF * sd);
  const sign = low > mean ? -1 : 1;
  const atLow = normalCdf((sign * (low - mean)) / sd);
  return { mean, sd, low, high, sign, atLow, change: normalCdf((sign * (high - mean)) / sd) - atLow };
}

/** The distribution function. */
export function tasteCdf({ mean, sd, low, high, sign, atLow, change }: TasteDistribution, logTaste: number): number {
  if (logTaste <= low) return 0;
  return logTaste >= high ? 1 : (normalCdf((sign * (logTaste - mean)) / sd) - atLow) / change;
}

export function tasteQuantile({ mean, sd, low, high, sign, atLow, change }: TasteDistribution, share: number): number {
  return Math.min(high, Math.max(low, mean + sign * sd * normalQuantile(atLow + share * change)));
}

/** The logistic curve 1/(1 + exp(-1.7 z)) is close to Φ(z), and cheap to invert. */
const LOGISTIC = 1.7;

/** The mean of f(log κ) over the tastes between `from` and `to`, by a rule on (0, 1). */
export function meanBetween(
  { mean, sd }: TasteDistribution,
  from: number,
  to: number,
  { nodes, weights }: QuadratureRule,
  f: (logTaste: number) => number,
): number {
  const scale = from + to > 2 * mean ? -sd : sd;
  const first = 1 / (1 + Math.exp((-LOGISTIC * (from - mean)) / scale));
  const last = 1 / (1 + Math.exp((-LOGISTIC * (to - mean)) / scale));
  let total = 0;
  let mass = 0;
  for (let n = 0; n < nodes.length; n++) {
    const unit = first + (last - first) * nodes[n];
    const z = Math.log(unit / (1 - unit)) / LOGISTIC;
    const weight = (weights[n] * Math.exp(-0.5 * z * z)) / (unit * (1 - unit));
    total += weight * f(mean + scale * z);
    mass += weight;
  }
  return total / mass;
}
