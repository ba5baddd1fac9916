import { addProduct, high, low } from "./elementary";
import { productsOfEight } from "./segments";

/** Adds a sum of pairs to the one at `to`, with the product of the odd values at `a` and `b` if `isOdd`. */
function addLanes(to: usize, sum: v128, isOdd: bool, a: usize, b: usize): void {
  store<f64>(to, load<f64>(to) + (low(sum) + high(sum) + (isOdd ? load<f64>(a) * load<f64>(b) : 0)));
}

/**
 * Adds Σ w a b over n values to `sums`, for each column a and each b up to a: the lower triangle, row by row.
 * `columns` is a list of addresses, and `scratch` holds n values. Four sums go at once, so that none waits for its last add.
 */
export function crossProducts(
  columns: usize,
  count: usize,
  weights: usize,
  n: usize,
  scratch: usize,
  sums: usize,
): void {
  const isOdd = (n & 1) !== 0;
  const bytes = (n >> 1) << 4;
  for (let k: usize = 0, to = sums; k < count; k++) {
    const own = load<usize>(columns + (k << 2));
    for (let i: usize = 0; i < n << 3; i += 16) {
      v128.store(scratch + i, f64x2.mul(v128.load(weights + i), v128.load(own + i)));
    }
    for (let l: usize = 0; l <= k; l += 4) {
      const a = load<usize>(columns + (l << 2));
      const b = load<usize>(columns + (min(l + 1, k) << 2));
      const c = load<usize>(columns + (min(l + 2, k) << 2));
      const d = load<usize>(columns + (min(l + 3, k) << 2));
      let withA = f64x2.splat(0);
      let withB = withA;
      let withC = withA;
      let withD = withA;
      let i: usize = 0;
      for (; i + 48 < bytes; i += 64) {
        const at = scratch + i;
        const w0 = v128.load(at);
        const w1 = v128.load(at, 16);
        const w2 = v128.load(at, 32);
        const w3 = v128.load(at, 48);
        withA = f64x2.add(withA, inline.always(productsOfEight(w0, w1, w2, w3, a + i)));
        withB = f64x2.add(withB, inline.always(productsOfEight(w0, w1, w2, w3, b + i)));
        withC = f64x2.add(withC, inline.always(productsOfEight(w0, w1, w2, w3, c + i)));
        withD = f64x2.add(withD, inline.always(productsOfEight(w0, w1, w2, w3, d + i)));
      }
      for (; i < bytes; i += 16) {
        const weighted = v128.load(scratch + i);
        withA = addProduct(withA, weighted, v128.load(a + i));
        withB = addProduct(withB, weighted, v128.load(b + i));
        withC = addProduct(withC, weighted, v128.load(c + i));
        withD = addProduct(withD, weighted, v128.load(d + i));
      }
      inline.always(addLanes(to, withA, isOdd, scratch + bytes, a + bytes));
      if (l + 1 <= k) inline.always(addLanes(to + 8, withB, isOdd, scratch + bytes, b + bytes));
      if (l + 2 <= k) inline.always(addLanes(to + 16, withC, isOdd, scratch + bytes, c + bytes));
      if (l + 3 <= k) inline.always(addLanes(to + 24, withD, isOdd, scratch + bytes, d + bytes));
      to += min(4, k + 1 - l) << 3;
    }
  }
}
