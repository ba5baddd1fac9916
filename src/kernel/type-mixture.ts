import type { Vector } from "../numerics/linear-algebra.js";
import type { Contributions, Likelihood } from "./likelihood.js";

/** Household i is of one of the types from starts[i] up to starts[i + 1], with these probabilities. */
export interface LatentTypes {
  readonly starts: Int32Array;
  readonly shares: Float64Array;
}

/**
 * L = Σ share · L(type), from a likelihood that has one contribution for each type of each household. The scores are
 * the types', weighted by their posterior probabilities. A type whose likelihood is undefined has none.
 */
export function mixtureOver({ starts, shares }: LatentTypes, byType: Likelihood, weights: Float64Array): Likelihood {
  const households = weights.length;
  const values = new Float64Array(households);
  const posterior = new Float64Array(shares.length);
  const scores: Float64Array[] = [];

  function contributions(theta: Vector): Contributions {
    const inner = byType.contributions(theta);
    for (let i = 0; i < households; i++) {
      let [top, total] = [-Infinity, 0];
      for (let t = starts[i]; t < starts[i + 1]; t++) if (inner.values[t] > top) top = inner.values[t];
      for (let t = starts[i]; t < starts[i + 1]; t++) {
        posterior[t] = shares[t] * Math.exp(inner.values[t] - top) || 0;
        total += posterior[t];
      }
      for (let t = starts[i]; t < starts[i + 1]; t++) posterior[t] /= total;
      values[i] = top + Math.log(total);
    }
    inner.scores.forEach((column, k) => {
      scores[k] ??= new Float64Array(households);
      for (let i = 0; i < households; i++) {
        let score = 0;
        for (let t = starts[i]; t < starts[i + 1]; t++) if (posterior[t] > 0) score += posterior[t] * column[t];
        scores[k][i] = score;
      }
    });
    return { values, scores };
  }

  function total(column: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < households; i++) sum += weights[i] * column[i];
    return sum;
  }
  return {
    contributions,
    evaluate(theta: Vector): { value: number; gradient: number[] } {
      contributions(theta);
      return { value: total(values), gradient: scores.map(total) };
    },
    close: byType.close,
  };
}
