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

/** The least value at or below which lies at least `share` of the weight. */
export function weightedQuantile(values: ArrayLike<number>, weights: ArrayLike<number>, share: number): number {
  const order = ascendingOrder(values);
  let remaining = share * sum(weights) * (1 - 1e-12);
  for (const i of order) {
    remaining -= weights[i];
    if (remaining <= 0 && weights[i] > 0) return values[i];
  }
  return values[order[order.length - 1]];
}
