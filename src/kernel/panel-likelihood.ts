import type { Vector } from "../numerics/linear-algebra.js";
import { type Contributions, type Likelihood, likelihoodFrom } from "./likelihood.js";

/** L = Πₜ Lₜ over each person's independent choices. Person i makes those from starts[i] up to starts[i + 1]. */
export function panelLikelihood(byChoice: Likelihood, starts: Int32Array, weights: Float64Array): Likelihood {
  const columns: Float64Array[] = [];
  function summed(own: Float64Array, n: number): Float64Array {
    columns[n] ??= new Float64Array(weights.length);
    const column = columns[n];
    for (let i = 0; i < column.length; i++) {
      let total = 0;
      for (let t = starts[i]; t < starts[i + 1]; t++) total += own[t];
      column[i] = total;
    }
    return column;
  }
  function contributions(theta: Vector): Contributions {
    const { values, scores } = byChoice.contributions(theta);
    return { values: summed(values, 0), scores: scores.map((own, k) => summed(own, k + 1)) };
  }
  return likelihoodFrom(contributions, weights, byChoice.close);
}
