export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function weightedMean(values: ArrayLike<number>, weights: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += weights[i] * values[i];
  return total / sum(weights);
}

/** The positions 0..n-1 in ascending order of their values; ties keep their order. */
export function ascendingOrder(values: ArrayLike<number>): Int32Array {
  return Int32Array.from(values, (_, i) => i).sort((i, j) => values[i] - values[j] || i - j);
}

/** The least of these ascending values at or below which lies at least `share` of the weight. */
export function sortedQuantile(ascending: ArrayLike<number>, weights: ArrayLike<number>, share: number): number {
  // The margin keeps rounding from passing over a value at which the share is met exactly.
  let remaining = share * sum(weights) * (1 - 1e-12);
  for (let i = 0; i < ascending.length; i++) {
    remaining -= weights[i];
    if (remaining <= 0 && weights[i] > 0) return ascending[i];
  }
  return ascending[ascending.length - 1];
}

/** `sortedQuantile` for values in any order. */
export function weightedQuantile(values: ArrayLike<number>, weights: ArrayLike<number>, share: number): number {
  const order = ascendingOrder(values);
  const sorted = (column: ArrayLike<number>): Float64Array => new Float64Array(order).map((i) => column[i]);
  return sortedQuantile(sorted(values), sorted(weights), share);
}
