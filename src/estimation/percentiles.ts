// Inference from bootstrap replicates.
import type { Rows } from "../numerics/linear-algebra.js";
import { sum } from "../numerics/statistics.js";
import { type Inference, inferenceOn } from "./inference.js";

/** The (B + 1)p-th smallest of B values, interpolated: R's quantile of type 6. */
export function percentile(ascending: ArrayLike<number>, share: number): number {
  const position = Math.min(ascending.length - 1, Math.max(0, (ascending.length + 1) * share - 1));
  const [below, above] = [ascending[Math.floor(position)], ascending[Math.ceil(position)]];
  return below + (position % 1) * (above - below);
}

/** Σ (θ - θ̄)(θ - θ̄)′/(B - 1) over the rows, and exactly zero for what does not vary. */
export function covarianceOf(replicates: Rows): number[][] {
  const centred = replicates[0].map((first, k) => {
    const moves = replicates.map((theta) => theta[k] - first);
    const mean = sum(moves) / moves.length;
    return moves.map((move) => move - mean);
  });
  return centred.map((a) => centred.map((b) => sum(a.map((value, r) => value * b[r])) / (replicates.length - 1)));
}

/** The replicates' standard deviation as the standard error, and their middle 95% as the interval. */
export function inferenceFromReplicates(estimate: number, values: readonly number[]): Inference {
  const variance = values.length < 2 ? undefined : covarianceOf(values.map((value) => [value]))[0][0];
  const normal = inferenceOn(estimate, variance);
  const ascending = Float64Array.from(values).sort();
  return { ...normal, interval: normal.interval && [percentile(ascending, 0.025), percentile(ascending, 0.975)] };
}

/** The standard deviation as a multiple of the one that the quartiles imply: 1 for a normal, more for long tails. */
export function tailWeight(values: readonly number[]): number {
  const ascending = Float64Array.from(values).sort();
  const implied = (percentile(ascending, 0.75) - percentile(ascending, 0.25)) / 1.349;
  return implied > 0 ? Math.sqrt(covarianceOf(values.map((value) => [value]))[0][0]) / implied : 1;
}
