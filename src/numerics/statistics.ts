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

/** Which 32-bit half of a double holds its sign and exponent, in this machine's byte order. */
export const HIGH_WORD: number = new Uint32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
const DIGIT_BITS = 11;

/** The low and high words of keys that sort, as unsigned integers, in the order of the values. */
function sortKeys(values: ArrayLike<number>): [Uint32Array, Uint32Array] {
  const value = new Float64Array(1);
  const words = new Uint32Array(value.buffer);
  const [low, high] = [new Uint32Array(values.length), new Uint32Array(values.length)];
  for (let i = 0; i < values.length; i++) {
    value[0] = values[i] + 0; // Makes -0 equal to 0.
    const isNegative = value[0] < 0;
    low[i] = Number.isNaN(value[0]) ? 0 : isNegative ? ~words[1 - HIGH_WORD] : words[1 - HIGH_WORD];
    high[i] = Number.isNaN(value[0]) ? ~0 : isNegative ? ~words[HIGH_WORD] : words[HIGH_WORD] | 0x80000000;
  }
  return [low, high];
}

/** Sorts the positions by one word of their keys, which move with them so that memory is read in order. */
function sortByWord(positions: Int32Array, words: Uint32Array): Int32Array {
  let [order, nextOrder] = [positions, new Int32Array(positions.length)] as Int32Array[];
  let [keys, nextKeys] = [new Uint32Array(order.length), new Uint32Array(order.length)];
  for (let n = 0; n < order.length; n++) keys[n] = words[order[n]];
  const starts = new Int32Array(2 ** DIGIT_BITS + 1);
  const mask = 2 ** DIGIT_BITS - 1;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    starts.fill(0);
    for (let n = 0; n < keys.length; n++) starts[((keys[n] >>> shift) & mask) + 1]++;
    if (starts[((keys[0] >>> shift) & mask) + 1] === keys.length) continue;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let n = 0; n < keys.length; n++) {
      const place = starts[(keys[n] >>> shift) & mask]++;
      nextOrder[place] = order[n];
      nextKeys[place] = keys[n];
    }
    [order, nextOrder, keys, nextKeys] = [nextOrder, order, nextKeys, keys];
  }
  return order;
}

/** The positions 0..n-1 in ascending order of their values, by a radix sort. Ties keep their order, and NaN comes last. */
export function ascendingOrder(values: ArrayLike<number>): Int32Array {
  const positions = new Int32Array(values.length);
  for (let i = 0; i < positions.length; i++) positions[i] = i;
  return sortKeys(values).reduce<Int32Array>(sortByWord, positions);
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
