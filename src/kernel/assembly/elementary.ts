// log and the normal tails, two doubles at a time.
// Constants are loaded from memory, because V8 rebuilds an embedded vector constant on every use.
import { Address, Size } from "../contract";

const COMMON = memory.data<f64>([1, 0.5, 2, 0.3989422804014327, Math.SQRT1_2, 4]);
const CENTRE = memory.data<f64>([Size.erfcxCentre as f64, 2.0 * (Size.erfcxCentre as f64)]);
const LOG = memory.data<f64>([
  2.2250738585072014e-308, 1.7976931348623157e308, 4503599627371519, 0.6931471803691238, 1.9082149292705877e-10,
]);
const LOG_BITS = memory.data<i64>([0x00095f6200000000, 0x000fffffffffffff, 0x3fe6a09e00000000, 0x4330000000000000]);
/** 2/3, 2/5, ...: the series of 2 atanh(s)/s - 2 in s². */
const ATANH = memory.data<f64>([
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
]);

export function at(table: usize, index: usize): v128 {
  return v128.load_splat<f64>(table + (index << 3));
}

export function zero(): v128 {
  return f64x2.splat(0);
}

export function one(): v128 {
  return at(COMMON, 0);
}

/** a + b c */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

export function low(x: v128): f64 {
  return f64x2.extract_lane(x, 0);
}

export function high(x: v128): f64 {
  return f64x2.extract_lane(x, 1);
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** The f of x = 2ᵏ(1 + f), where √½ ≤ 1 + f < √2. */
function fraction(x: v128): v128 {
  const bits = i64x2.add(x, at(LOG_BITS, 0));
  return f64x2.sub(i64x2.add(v128.and(bits, at(LOG_BITS, 1)), at(LOG_BITS, 2)), one());
}

/** s = f/(2 + f) */
function logArgument(x: v128): v128 {
  const f = inline.always(fraction(x));
  return f64x2.div(f, f64x2.add(at(COMMON, 2), f));
}

function isNormal(x: v128): v128 {
  return v128.and(f64x2.ge(x, at(LOG, 0)), f64x2.le(x, at(LOG, 1)));
}

/** log x = k log 2 + 2 atanh(s), for a positive normal x. */
function normalLog(x: v128, s: v128): v128 {
  const k = f64x2.sub(v128.or(i64x2.shr_u(i64x2.add(x, at(LOG_BITS, 0)), 52), at(LOG_BITS, 3)), at(LOG, 2));
  const f = inline.always(fraction(x));
  const z = f64x2.mul(s, s);
  const w = f64x2.mul(z, z);
  let odd = addProduct(at(ATANH, 6), w, at(ATANH, 8));
  let even = addProduct(at(ATANH, 7), w, at(ATANH, 9));
  odd = addProduct(at(ATANH, 0), w, addProduct(at(ATANH, 2), w, addProduct(at(ATANH, 4), w, odd)));
  even = addProduct(at(ATANH, 1), w, addProduct(at(ATANH, 3), w, addProduct(at(ATANH, 5), w, even)));
  const series = f64x2.mul(z, addProduct(odd, z, even));
  const small = addProduct(f64x2.mul(k, at(LOG, 4)), s, f64x2.sub(series, f));
  return addProduct(f64x2.add(small, f), k, at(LOG, 3));
}

export function log(x: v128): v128 {
  const result = inline.always(normalLog(x, inline.always(logArgument(x))));
  const inRange = inline.always(isNormal(x));
  if (i64x2.bitmask(inRange) === 3) return result;
  return v128.bitselect(result, pair(Math.log(low(x)), Math.log(high(x))), inRange);
}

/** `log` over a vector. The divisions have a loop of their own, so that the series need not wait for them. */
export function logarithms(bytes: usize, out: usize, values: usize): void {
  let inRange = i64x2.splat(-1);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(values + i);
    inRange = v128.and(inRange, inline.always(isNormal(x)));
    v128.store(out + i, inline.always(logArgument(x)));
  }
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(out + i, inline.always(normalLog(v128.load(values + i), v128.load(out + i))));
  }
  if (i64x2.bitmask(inRange) === 3) return;
  for (let i: usize = 0; i < bytes; i += 8) {
    const x = load<f64>(values + i);
    if (!(x >= f64.MIN_NORMAL_VALUE && x <= f64.MAX_VALUE)) store<f64>(out + i, Math.log(x));
  }
}

/** Every fourth term of the tail's series, from the n-th on, as a polynomial in u = t⁴. */
function quarterSeries(n: usize, u: v128): v128 {
  const table: usize = (Address.erfcxSeries as usize) + (n << 3);
  const upper = addProduct(at(table, 12), u, addProduct(at(table, 16), u, at(table, 20)));
  return addProduct(at(table, 0), u, addProduct(at(table, 4), u, addProduct(at(table, 8), u, upper)));
}

/** Φ(-|z|) exp(z²/2). The series is summed in four chains, which do not wait for one another. */
export function scaledTail(z: v128): v128 {
  const x = f64x2.mul(f64x2.abs(z), at(COMMON, 4));
  const t = f64x2.sub(one(), f64x2.div(at(CENTRE, 1), f64x2.add(x, at(CENTRE, 0))));
  const square = f64x2.mul(t, t);
  const u = f64x2.mul(square, square);
  const lower = addProduct(inline.always(quarterSeries(0, u)), t, inline.always(quarterSeries(1, u)));
  const upper = addProduct(inline.always(quarterSeries(2, u)), t, inline.always(quarterSeries(3, u)));
  return f64x2.div(addProduct(lower, square, upper), addProduct(at(COMMON, 2), at(COMMON, 5), x));
}

export function minusHalfSquare(z: v128): v128 {
  return f64x2.neg(f64x2.mul(f64x2.mul(z, at(COMMON, 1)), z));
}

export function logNormalCdf(z: v128, scaled: v128, height: v128): v128 {
  const isLow = f64x2.lt(z, f64x2.splat(0));
  const tail = f64x2.mul(scaled, height);
  const rest = f64x2.sub(one(), tail);
  const roundedAway = f64x2.div(f64x2.sub(f64x2.sub(one(), rest), tail), rest);
  const logged = inline.always(log(v128.bitselect(scaled, rest, isLow)));
  return f64x2.add(logged, v128.bitselect(minusHalfSquare(z), roundedAway, isLow));
}

/** φ(z)/Φ(z) */
export function inverseMills(z: v128, scaled: v128, height: v128): v128 {
  const isLow = f64x2.lt(z, f64x2.splat(0));
  const above = v128.bitselect(one(), height, isLow);
  const below = v128.bitselect(scaled, f64x2.sub(one(), f64x2.mul(scaled, height)), isLow);
  return f64x2.div(f64x2.mul(above, at(COMMON, 3)), below);
}
