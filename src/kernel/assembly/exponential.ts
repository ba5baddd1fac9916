// eˣ = 2^(k/256) eʳ, with k whole and |r| ≤ log 2/512: a power from a table, times a short series.
// The loops here call nothing and do not branch, so that their constants stay in registers. Where x is itself a rounded
// product or difference, they take it in steps of log 2/256, which is as accurate and spares the exact reduction.
import { Address } from "../contract";
import { addProduct, at, one, zero } from "./elementary";
import { claimReadAhead } from "./read-ahead";

export const STEPS_PER_UNIT: f64 = 256 / Math.LN2;
const STEP: f64 = Math.LN2 / 256;
/** Beyond this, the power of two may not be a normal number. */
const LARGEST: f64 = 700;

/** Adding the first rounds to a whole number, and leaves it in the low bits. The last two add up to STEP. */
const REDUCTION = memory.data<f64>([6755399441055744, STEPS_PER_UNIT, 0.002707606173999011, 6.327543041662719e-14]);
/** The series of (eʳ - 1)/r. Its r² also stands in for r⁴/120, which leaves a relative error below 5e-15. */
const THIRD: f64 = 1.0 / 6 + (0.83 * (STEP / 2) * (STEP / 2)) / 120;
const SERIES = memory.data<f64>([1, 0.5, THIRD, 1.0 / 24]);
const SERIES_IN_STEPS = memory.data<f64>([
  STEP,
  (STEP * STEP) / 2,
  STEP * STEP * STEP * THIRD,
  (STEP * STEP * STEP * STEP) / 24,
]);

/** 2^(k/256), for the k in the low bits. */
function powerOf(rounded: v128): v128 {
  const first = v128.load_zero<f64>((i8x16.extract_lane_u(rounded, 0) as usize) << 3, Address.powersOfTwo);
  const both = v128.load_lane<f64>((i8x16.extract_lane_u(rounded, 8) as usize) << 3, first, 1, Address.powersOfTwo);
  return i64x2.add(both, i64x2.shl(rounded, 44));
}

/** power · (eʳ - 1) */
function rest(power: v128, r: v128, c1: v128, c2: v128, c3: v128, c4: v128): v128 {
  return f64x2.mul(f64x2.mul(power, r), addProduct(addProduct(c1, r, c2), f64x2.mul(r, r), addProduct(c3, r, c4)));
}

/** Whether either lane of a running maximum of squares has reached limit². A NaN never enters them. */
function exceeds(squares: v128, limit: f64): bool {
  return v128.any_true(f64x2.ge(squares, f64x2.splat(limit * limit)));
}

/** Writes exp(x), or exp(-x²/2) if `isGaussian`. */
export function exponentials(isGaussian: bool, bytes: usize, out: usize, values: usize): void {
  const round = at(REDUCTION, 0);
  const perUnit = at(REDUCTION, 1);
  const stepHigh = at(REDUCTION, 2);
  const stepLow = at(REDUCTION, 3);
  const c1 = at(SERIES, 0);
  const c2 = at(SERIES, 1);
  const c3 = at(SERIES, 2);
  const c4 = at(SERIES, 3);
  let squares = zero();
  let ahead = claimReadAhead(bytes);
  const stride: usize = ahead === 0 ? 0 : 32;
  let i: usize = 0;
  do {
    load<i32>(ahead);
    ahead += stride;
    const given = v128.load(values + i);
    const x = isGaussian ? f64x2.neg(f64x2.mul(f64x2.mul(given, c2), given)) : given;
    squares = f64x2.pmax(squares, f64x2.mul(x, x));
    const rounded = addProduct(round, x, perUnit);
    const k = f64x2.sub(rounded, round);
    const r = f64x2.sub(f64x2.sub(x, f64x2.mul(k, stepHigh)), f64x2.mul(k, stepLow));
    const power = inline.always(powerOf(rounded));
    v128.store(out + i, f64x2.add(power, inline.always(rest(power, r, c1, c2, c3, c4))));
    i += 16;
  } while (i < bytes);
  if (!exceeds(squares, LARGEST)) return;
  for (i = 0; i < bytes; i += 8) {
    const given = load<f64>(values + i);
    const x = isGaussian ? -(given * 0.5 * given) : given;
    if (x * x >= LARGEST * LARGEST) store<f64>(out + i, x < -746 ? 0 : Math.exp(x));
  }
}

/** Writes (xᵖ - 1)/p from log x, to a relative 1e-13, for a power that is not near zero. */
export function boxcox(bytes: usize, out: usize, logX: usize, p: f64): void {
  const perUnit = f64x2.splat(p * STEPS_PER_UNIT);
  const inverse = f64x2.splat(1 / p);
  const unit = one();
  const round = at(REDUCTION, 0);
  const c1 = at(SERIES_IN_STEPS, 0);
  const c2 = at(SERIES_IN_STEPS, 1);
  const c3 = at(SERIES_IN_STEPS, 2);
  const c4 = at(SERIES_IN_STEPS, 3);
  let squares = zero();
  let ahead = claimReadAhead(bytes);
  const stride: usize = ahead === 0 ? 0 : 32;
  let i: usize = 0;
  do {
    load<i32>(ahead);
    ahead += stride;
    const t = f64x2.mul(v128.load(logX + i), perUnit);
    squares = f64x2.pmax(squares, f64x2.mul(t, t));
    const rounded = f64x2.add(t, round);
    const power = inline.always(powerOf(rounded));
    const small = inline.always(rest(power, f64x2.sub(t, f64x2.sub(rounded, round)), c1, c2, c3, c4));
    v128.store(out + i, f64x2.mul(f64x2.add(f64x2.sub(power, unit), small), inverse));
    i += 16;
  } while (i < bytes);
  const limit = LARGEST * STEPS_PER_UNIT;
  if (!exceeds(squares, limit)) return;
  for (i = 0; i < bytes; i += 8) {
    const x = load<f64>(logX + i);
    const t = x * (p * STEPS_PER_UNIT);
    if (t * t >= limit * limit) store<f64>(out + i, x === f64.NEGATIVE_INFINITY ? f64.NaN : (Math.exp(p * x) - 1) / p);
  }
}

/**
 * Replaces log odds, given in steps, by the odds. They stop at e^most, and are 0 below e^-most and where undefined.
 * If it `adds`, it also adds them to the vector at `sums`; if not, it reads ahead.
 */
export function oddsInPlace(adds: bool, bytes: usize, values: usize, most: f64, sums: usize): void {
  if (bytes === 0) return;
  const above = f64x2.splat(most * STEPS_PER_UNIT);
  const below = f64x2.neg(above);
  const round = at(REDUCTION, 0);
  const c1 = at(SERIES_IN_STEPS, 0);
  const c2 = at(SERIES_IN_STEPS, 1);
  const c3 = at(SERIES_IN_STEPS, 2);
  const c4 = at(SERIES_IN_STEPS, 3);
  const end = values + bytes;
  let next = values;
  let ahead: usize = adds ? 0 : claimReadAhead(bytes);
  const stride: usize = ahead === 0 ? 0 : 32;
  do {
    if (!adds) load<i32>(ahead);
    ahead += stride;
    const t = v128.load(next);
    const capped = f64x2.pmin(t, above);
    const rounded = f64x2.add(capped, round);
    const power = inline.always(powerOf(rounded));
    const small = inline.always(rest(power, f64x2.sub(capped, f64x2.sub(rounded, round)), c1, c2, c3, c4));
    const odds = v128.and(f64x2.add(power, small), f64x2.gt(t, below));
    v128.store(next, odds);
    if (adds) v128.store(sums, f64x2.add(v128.load(sums), odds));
    sums += 16;
    next += 16;
  } while (next < end);
}
