// One person's logit choices at a batch of draws. Each row of the data is a segment, with one lane for each draw.
import { exp, high, low, one } from "./elementary";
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
function endOfChoice(choiceStarts: usize, first: usize, rows: usize): usize {
  let end = first + 1;
  while (end < rows && load<f64>(choiceStarts + (end << 3)) === 0) end++;
  return end;
}

/** Writes each other row's odds against the chosen one, 0 where it is undefined, and their sum in the chosen row. */
function writeOdds(utility: usize, odds: usize, size: usize, bytes: usize): void {
  const most = f64x2.splat(MOST_LOG_ODDS);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(odds + i, f64x2.splat(0));
  for (let row = bytes; row < size * bytes; row += bytes) {
    for (let i: usize = 0; i < bytes; i += 16) {
      const gain = f64x2.sub(v128.load(utility + row + i), v128.load(utility + i));
      const isOpen = f64x2.gt(gain, f64x2.neg(most));
      const own = v128.and(inline.always(exp(v128.and(f64x2.pmin(gain, most), isOpen))), isOpen);
      v128.store(odds + row + i, own);
      v128.store(odds + i, f64x2.add(v128.load(odds + i), own));
    }
  }
}

function scaleBy(values: usize, bytes: usize, factor: f64): void {
  const by = f64x2.splat(factor);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(values + i, f64x2.mul(v128.load(values + i), by));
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
    const chosen = utility + first * bytes;
    const probabilities = slopes + first * bytes;
    writeOdds(chosen, probabilities, end - first, bytes);
    let sums = f64x2.splat(0);
    for (let i: usize = 0; i < bytes; i += 16) {
      const v = v128.load(chosen + i);
      const probability = v128.and(f64x2.div(one(), f64x2.add(v128.load(probabilities + i), own)), f64x2.eq(v, v));
      const product = f64x2.mul(v128.load(products + i), probability);
      v128.store(probabilities + i, probability);
      v128.store(products + i, product);
      sums = f64x2.add(sums, product);
    }
    const sum = low(sums) + high(sums);
    if (!(sum > 0)) return f64.NEGATIVE_INFINITY;
    if (sum > 1e-50 && sum < 1e50) continue;
    logScale += Math.log(sum);
    scaleBy(products, bytes, 1 / sum);
  }

  const total = sumOf(products, 0, bytes);
  scaleBy(products, bytes, 1 / total);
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
