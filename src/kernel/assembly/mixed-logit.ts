// One person's logit choices at a batch of draws. Each row of the data is a segment, with one lane for each draw.
import { high, low, one, zero } from "./elementary";
import { oddsInPlace, STEPS_PER_UNIT } from "./exponential";
import { scaleBy } from "./logit";
import { sumOf } from "./segments";

/** Odds against the chosen row stop at e⁴⁶⁰, so that a probability never underflows. */
const MOST_LOG_ODDS: f64 = 460;

/** The bytes of a segment, which has an even number of lanes. */
function segmentBytes(draws: usize): usize {
  return (draws + (draws & 1)) << 3;
}

/** Repeats the draws at `source` for each row. */
export function tile(rows: usize, draws: usize, source: usize, out: usize): void {
  const bytes = segmentBytes(draws);
  for (let to = out; to < out + rows * bytes; to += bytes) {
    for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, v128.load(source + i));
  }
}

/** The row after the last of the choice that starts at `first`. */
export function endOfChoice(choiceStarts: usize, first: usize, rows: usize): usize {
  let end = first + 1;
  while (end < rows && load<f64>(choiceStarts + (end << 3)) === 0) end++;
  return end;
}

/**
 * Takes one choice into the products Lᵣ. Its `size` segments at `odds` hold 0 for the chosen row, or ∞ where that is
 * undefined, and then each other row's gain over it, in the steps of `oddsInPlace`. They become the chosen row's
 * probability and the others' odds. Gives the log of the factor by which the products were divided to stay in range.
 */
export function multiplyByChoice(odds: usize, size: usize, bytes: usize, own: f64, products: usize): f64 {
  const end = odds + size * bytes;
  for (let row = odds + bytes; row < end; row += bytes)
    inline.always(oddsInPlace(true, bytes, row, MOST_LOG_ODDS, odds));
  const unit = one();
  const chosen = f64x2.splat(own);
  let sums = zero();
  let i: usize = 0;
  do {
    const before = v128.load(products + i);
    // A draw that no longer counts stays at 0, even if its denominator is 0.
    const probability = v128.and(f64x2.div(unit, f64x2.add(v128.load(odds + i), chosen)), f64x2.ne(before, zero()));
    const product = f64x2.mul(before, probability);
    v128.store(odds + i, probability);
    v128.store(products + i, product);
    sums = f64x2.add(sums, product);
    i += 16;
  } while (i < bytes);
  const sum = low(sums) + high(sums);
  if (!(sum > 0)) return f64.NEGATIVE_INFINITY;
  if (sum > 1e-50 && sum < 1e50) return 0;
  scaleBy(products, products + bytes, 1 / sum);
  return Math.log(sum);
}

function writeGains(utility: usize, gains: usize, size: usize, bytes: usize): void {
  const perUnit = f64x2.splat(STEPS_PER_UNIT);
  const infinity = f64x2.splat(f64.POSITIVE_INFINITY);
  for (let i: usize = 0; i < bytes; i += 16) {
    const v = v128.load(utility + i);
    v128.store(gains + i, v128.and(infinity, f64x2.ne(v, v)));
  }
  for (let row = bytes; row < size * bytes; row += bytes) {
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(gains + row + i, f64x2.mul(f64x2.sub(v128.load(utility + row + i), v128.load(utility + i)), perUnit));
    }
  }
}

/**
 * Gives log Σᵣ Lᵣ, where Lᵣ is the product of the probabilities of the person's choices at draw r, and writes its slope in
 * each utility: Lᵣ/ΣL · ([j chosen] - Pⱼᵣ). `choiceStarts` is 1 in each choice's first row, which is the chosen one. It is part
 * of the denominator if `chosenInDenominator`. `products` is scratch memory for one segment.
 */
export function mixedLogit(
  rows: usize,
  draws: usize,
  choiceStarts: usize,
  utility: usize,
  chosenInDenominator: bool,
  products: usize,
  slopes: usize,
): f64 {
  const bytes = segmentBytes(draws);
  const own = f64x2.splat(chosenInDenominator ? 1 : 0);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(products + i, one());
  if (draws & 1) store<f64>(products + (draws << 3), 0);

  let logScale: f64 = 0;
  for (let first: usize = 0, end: usize = 0; first < rows; first = end) {
    end = endOfChoice(choiceStarts, first, rows);
    writeGains(utility + first * bytes, slopes + first * bytes, end - first, bytes);
    logScale += multiplyByChoice(slopes + first * bytes, end - first, bytes, low(own), products);
    if (logScale === f64.NEGATIVE_INFINITY) return logScale;
  }

  const total = sumOf(products, 0, bytes);
  scaleBy(products, products + bytes, 1 / total);
  for (let first: usize = 0, end: usize = 0; first < rows; first = end) {
    end = endOfChoice(choiceStarts, first, rows);
    const probabilities = slopes + first * bytes;
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(probabilities + i, f64x2.neg(f64x2.mul(v128.load(probabilities + i), v128.load(products + i))));
    }
    for (let row = probabilities + bytes; row < slopes + end * bytes; row += bytes) {
      for (let i: usize = 0; i < bytes; i += 16) {
        v128.store(row + i, f64x2.mul(v128.load(row + i), v128.load(probabilities + i)));
      }
    }
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(probabilities + i, f64x2.add(v128.load(products + i), f64x2.mul(own, v128.load(probabilities + i))));
    }
  }
  return logScale + Math.log(total);
}
