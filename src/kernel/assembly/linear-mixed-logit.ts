// The mixed logit whose utility is vⱼᵣ = bⱼ + Σₖ cⱼₖ fₖᵣ, where b and c belong to a row of the data and f to a draw.
// Utilities and their slopes are then two products of small matrices, and only the odds are ever stored.
import { addProduct, high, low, one, zero } from "./elementary";
import { STEPS_PER_UNIT } from "./exponential";
import { scaleBy } from "./logit";
import { endOfChoice, multiplyByChoice } from "./mixed-logit";
import { fillLanes, productsOfEight, sumOf } from "./segments";

/** So many running sums fit in the registers. */
const SUMS_AT_ONCE: usize = 6;

function addressAt(list: usize, n: usize): usize {
  return load<usize>(list + (n << 2));
}

function cell(list: usize, n: usize, row: usize): usize {
  return inline.always(addressAt(list, n)) + (row << 3);
}

/** Lays the vectors out in groups of eight draws. `products` is 1 for a draw at which all are finite, and else 0. */
function pack(sources: usize, vectors: usize, draws: usize, bytes: usize, packed: usize, products: usize): void {
  for (let i: usize = 0; i < bytes; i += 64) inline.always(fillLanes(products + i, one()));
  for (let i = draws << 3; i < bytes; i += 8) store<f64>(products + i, 0);
  for (let k: usize = 0; k < vectors; k++) {
    const source = addressAt(sources, k);
    for (let i: usize = 0; i < bytes; i += 16) {
      const f = v128.load(source + i);
      const counts = f64x2.eq(f64x2.sub(f, f), zero());
      v128.store(packed + (i & ~63) * vectors + (k << 6) + (i & 63), v128.and(f, counts));
      v128.store(products + i, v128.and(v128.load(products + i), counts));
    }
  }
}

/** Writes a row's gain over the chosen one at each draw, in the steps of `oddsInPlace`. A term that is the same in both is skipped. */
function writeGain(
  coefficients: usize,
  terms: usize,
  row: usize,
  chosen: usize,
  packed: usize,
  groupBytes: usize,
  bytes: usize,
  list: usize,
  out: usize,
): void {
  let listEnd = list;
  for (let k: usize = 0; k < terms; k++) {
    const difference = load<f64>(cell(coefficients, k + 1, row)) - load<f64>(cell(coefficients, k + 1, chosen));
    store<f64>(listEnd, difference * STEPS_PER_UNIT);
    store<usize>(listEnd, k << 6, 8);
    listEnd += ((difference !== 0) as usize) << 4;
  }
  const base = f64x2.splat(
    (load<f64>(cell(coefficients, 0, row)) - load<f64>(cell(coefficients, 0, chosen))) * STEPS_PER_UNIT,
  );
  const end = out + bytes;
  do {
    let v0 = base;
    let v1 = base;
    let v2 = base;
    let v3 = base;
    for (let term = list; term < listEnd; term += 16) {
      const c = v128.load_splat<f64>(term);
      const f = packed + load<usize>(term, 8);
      v0 = addProduct(v0, c, v128.load(f));
      v1 = addProduct(v1, c, v128.load(f, 16));
      v2 = addProduct(v2, c, v128.load(f, 32));
      v3 = addProduct(v3, c, v128.load(f, 48));
    }
    v128.store(out, v0);
    v128.store(out, v1, 16);
    v128.store(out, v2, 32);
    v128.store(out, v3, 48);
    packed += groupBytes;
    out += 64;
  } while (out < end);
}

/** Stores a row's sum, and takes it from the chosen row's, since a choice's slopes add up to zero. */
function storeSum(results: usize, n: usize, row: usize, chosen: usize, pairs: v128): void {
  const sum = low(pairs) + high(pairs);
  store<f64>(cell(results, n, row), -sum);
  store<f64>(cell(results, n, chosen), load<f64>(cell(results, n, chosen)) + sum);
}

/** With sᵣ = -oddsᵣ weightᵣ, stores Σᵣ sᵣ fₖᵣ for `count` vectors from the `first` on, and with the first of all also Σᵣ sᵣ. */
function sumSlopes(
  count: usize,
  first: usize,
  odds: usize,
  weights: usize,
  packed: usize,
  groupBytes: usize,
  bytes: usize,
  results: usize,
  row: usize,
  chosen: usize,
): void {
  let total = zero();
  let sum0 = total;
  let sum1 = total;
  let sum2 = total;
  let sum3 = total;
  let sum4 = total;
  let sum5 = total;
  let at = packed + (first << 6);
  const end = odds + bytes;
  do {
    const s0 = f64x2.mul(v128.load(odds), v128.load(weights));
    const s1 = f64x2.mul(v128.load(odds, 16), v128.load(weights, 16));
    const s2 = f64x2.mul(v128.load(odds, 32), v128.load(weights, 32));
    const s3 = f64x2.mul(v128.load(odds, 48), v128.load(weights, 48));
    total = f64x2.add(total, f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
    if (count > 0) sum0 = f64x2.add(sum0, inline.always(productsOfEight(s0, s1, s2, s3, at)));
    if (count > 1) sum1 = f64x2.add(sum1, inline.always(productsOfEight(s0, s1, s2, s3, at + 64)));
    if (count > 2) sum2 = f64x2.add(sum2, inline.always(productsOfEight(s0, s1, s2, s3, at + 128)));
    if (count > 3) sum3 = f64x2.add(sum3, inline.always(productsOfEight(s0, s1, s2, s3, at + 192)));
    if (count > 4) sum4 = f64x2.add(sum4, inline.always(productsOfEight(s0, s1, s2, s3, at + 256)));
    if (count > 5) sum5 = f64x2.add(sum5, inline.always(productsOfEight(s0, s1, s2, s3, at + 320)));
    weights += 64;
    at += groupBytes;
    odds += 64;
  } while (odds < end);
  if (first === 0) inline.always(storeSum(results, 0, row, chosen, total));
  if (count > 0) inline.always(storeSum(results, first + 1, row, chosen, sum0));
  if (count > 1) inline.always(storeSum(results, first + 2, row, chosen, sum1));
  if (count > 2) inline.always(storeSum(results, first + 3, row, chosen, sum2));
  if (count > 3) inline.always(storeSum(results, first + 4, row, chosen, sum3));
  if (count > 4) inline.always(storeSum(results, first + 5, row, chosen, sum4));
  if (count > 5) inline.always(storeSum(results, first + 6, row, chosen, sum5));
}

function isDefined(coefficients: usize, terms: usize, row: usize): bool {
  for (let k: usize = 0; k <= terms; k++) if (F64.isNaN(load<f64>(cell(coefficients, k, row)))) return false;
  return true;
}

/**
 * Gives log Σᵣ Lᵣ as `mixedLogit` does. With sⱼᵣ its slope in vⱼᵣ, it writes Σᵣ sⱼᵣ and each Σᵣ sⱼᵣ fₖᵣ, row by row.
 * `addresses` lists the `vectors` f, of which the first `terms` are in the utility; b and the c; and the sums. After the
 * list are 16 free bytes a term. `packed`, `products` and `odds` are scratch memory for `vectors`, one and `rows` segments.
 */
export function linearMixedLogit(
  rows: usize,
  draws: usize,
  choiceStarts: usize,
  chosenInDenominator: bool,
  terms: usize,
  vectors: usize,
  addresses: usize,
  packed: usize,
  products: usize,
  odds: usize,
): f64 {
  const bytes = ((draws + 7) & ~7) << 3;
  const groupBytes = vectors << 6;
  const coefficients = addresses + (vectors << 2);
  const results = coefficients + ((terms + 1) << 2);
  const list = (results + ((vectors + 1) << 2) + 7) & ~7;
  pack(addresses, vectors, draws, bytes, packed, products);

  let logScale: f64 = 0;
  for (let chosen: usize = 0, end: usize = 0; chosen < rows; chosen = end) {
    end = endOfChoice(choiceStarts, chosen, rows);
    if (!isDefined(coefficients, terms, chosen)) return f64.NEGATIVE_INFINITY;
    const first = odds + chosen * bytes;
    for (let i: usize = 0; i < bytes; i += 64) inline.always(fillLanes(first + i, zero()));
    for (let row = chosen + 1; row < end; row++) {
      writeGain(coefficients, terms, row, chosen, packed, groupBytes, bytes, list, odds + row * bytes);
    }
    logScale += multiplyByChoice(first, end - chosen, bytes, chosenInDenominator ? 1 : 0, products);
    if (logScale === f64.NEGATIVE_INFINITY) return logScale;
  }

  const total = sumOf(products, 0, bytes);
  scaleBy(products, products + bytes, 1 / total);
  for (let chosen: usize = 0, end: usize = 0; chosen < rows; chosen = end) {
    end = endOfChoice(choiceStarts, chosen, rows);
    const weights = odds + chosen * bytes;
    for (let i: usize = 0; i < bytes; i += 64) {
      const to = weights + i;
      const from = products + i;
      v128.store(to, f64x2.mul(v128.load(to), v128.load(from)));
      v128.store(to, f64x2.mul(v128.load(to, 16), v128.load(from, 16)), 16);
      v128.store(to, f64x2.mul(v128.load(to, 32), v128.load(from, 32)), 32);
      v128.store(to, f64x2.mul(v128.load(to, 48), v128.load(from, 48)), 48);
    }
    for (let k: usize = 0; k <= vectors; k++) store<f64>(cell(results, k, chosen), 0);
    for (let row = chosen + 1; row < end; row++) {
      for (let k: usize = 0; k < vectors; k += SUMS_AT_ONCE) {
        const count = min(vectors - k, SUMS_AT_ONCE);
        sumSlopes(count, k, odds + row * bytes, weights, packed, groupBytes, bytes, results, row, chosen);
      }
    }
  }
  return logScale + Math.log(total);
}
