// The operations of formula/operations.ts, over whole vectors.
import { LARGEST_TOLERANCE, RELATIVE_TOLERANCE } from "../../formula/tolerance";
import { Opcode } from "../contract";
import { addProduct, high, inverseMills, logNormalCdf, low, one, pair, scaledTail, zero } from "./elementary";

export function scale(a: v128, b: v128): v128 {
  return v128.andnot(f64x2.mul(a, b), v128.or(f64x2.eq(a, zero()), f64x2.eq(b, zero())));
}

/** 1 or 0, or NaN where an operand is: a lane of all ones is a NaN. */
function truth(holds: v128, a: v128, b: v128): v128 {
  return v128.or(v128.and(holds, one()), v128.or(f64x2.ne(a, a), f64x2.ne(b, b)));
}

function nearlyEqual(a: v128, b: v128): v128 {
  const relative = f64x2.mul(f64x2.splat(RELATIVE_TOLERANCE), f64x2.pmin(f64x2.abs(a), f64x2.abs(b)));
  const tolerance = f64x2.pmin(relative, f64x2.splat(LARGEST_TOLERANCE));
  return v128.or(f64x2.eq(a, b), f64x2.le(f64x2.abs(f64x2.sub(a, b)), tolerance));
}

function compare(opcode: i32, a: v128, b: v128): v128 {
  const same = inline.always(nearlyEqual(a, b));
  if (opcode === Opcode.equal) return same;
  return opcode === Opcode.less ? v128.andnot(f64x2.lt(a, b), same) : v128.or(f64x2.lt(a, b), same);
}

function roundDown(a: v128): v128 {
  const above = f64x2.ceil(a);
  return v128.bitselect(above, f64x2.floor(a), inline.always(nearlyEqual(a, above)));
}

function boxcoxNearZero(logX: f64, power: f64): f64 {
  if (logX === f64.NEGATIVE_INFINITY) return f64.NaN;
  return power === 0 ? logX : Math.expm1(power * logX) / power;
}

function slopeNearZero(logX: f64, power: f64, value: f64): f64 {
  const t = power * logX;
  if (!(Math.abs(t) < 0.25)) return (logX - value) / power + logX * value;
  let series: f64 = 0;
  for (let n: f64 = 14; n >= 2; n--) series = (n - 1 + t * series) / n;
  return logX * logX * series;
}

/** The kernel's own operations: `min` where b is a number other than zero, and the slope of Box-Cox where b is 1/power. */
export const PLAIN_MIN: i32 = -1;
export const PLAIN_SLOPE: i32 = -2;

function excess(x: v128, cap: v128, threshold: v128): v128 {
  const difference = f64x2.sub(f64x2.pmin(x, cap), threshold);
  return v128.andnot(difference, f64x2.le(difference, zero()));
}

function operate(opcode: i32, a: v128, b: v128, c: v128): v128 {
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.subtract) return f64x2.sub(a, b);
  if (opcode === Opcode.multiply) return f64x2.mul(a, b);
  if (opcode === Opcode.scale) return inline.always(scale(a, b));
  if (opcode === Opcode.divide) return f64x2.div(a, b);
  if (opcode === Opcode.power) return pair(low(a) ** low(b), high(a) ** high(b));
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === PLAIN_MIN) return f64x2.pmin(a, b);
  if (opcode === PLAIN_SLOPE) return addProduct(f64x2.mul(f64x2.sub(a, c), b), a, c);
  if (opcode === Opcode.excess) return inline.always(excess(a, b, c));
  if (opcode === Opcode.max) return f64x2.max(a, b);
  if (opcode === Opcode.less) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.lessOrEqual) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.equal) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.floor) return inline.always(roundDown(a));
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.missing) return v128.and(f64x2.ne(a, a), one());
  if (opcode === Opcode.scaledTail) return inline.always(scaledTail(a));
  if (opcode === Opcode.logNormalCdf) return inline.always(logNormalCdf(a, b, c));
  if (opcode === Opcode.inverseMills) return inline.always(inverseMills(a, b, c));
  if (opcode === Opcode.boxcoxOfLog) return pair(boxcoxNearZero(low(a), low(b)), boxcoxNearZero(high(a), high(b)));
  if (opcode === Opcode.boxcoxSlope) {
    return pair(slopeNearZero(low(a), low(b), low(c)), slopeNearZero(high(a), high(b), high(c)));
  }
  if (opcode === Opcode.select) return v128.or(v128.bitselect(b, c, f64x2.ne(a, zero())), f64x2.ne(a, a));
  return a;
}

/** Inlined with a constant opcode, this becomes one tight loop. An operand's mask is 0 if it is the same throughout. */
export function sweep(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  const atA = load<usize>(a);
  const atB = load<usize>(b);
  const atC = load<usize>(c);
  const maskA = load<usize>(a, 4);
  const maskB = load<usize>(b, 4);
  const maskC = load<usize>(c, 4);
  const isUnary = opcode >= Opcode.abs && opcode <= Opcode.gaussian;
  const isTernary = opcode >= Opcode.logNormalCdf && opcode <= Opcode.select;
  let i: usize = 0;
  do {
    const x = v128.load(atA + (i & maskA));
    const y = isUnary ? x : v128.load(atB + (i & maskB));
    const z = isTernary ? v128.load(atC + (i & maskC)) : x;
    v128.store(out + i, inline.always(operate(opcode, x, y, z)));
    i += 16;
  } while (i < bytes);
}

/** The same for an operation so short that the loop's own steps would count: it takes four pairs at a time. */
export function shortSweep(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  let x = load<usize>(a);
  let y = load<usize>(b);
  let z = load<usize>(c);
  const stepX = load<usize>(a, 4) & 64;
  const stepY = load<usize>(b, 4) & 64;
  const stepZ = load<usize>(c, 4) & 64;
  const isTernary = opcode === Opcode.select;
  const end = out + bytes;
  do {
    v128.store(out, inline.always(operate(opcode, v128.load(x), v128.load(y), isTernary ? v128.load(z) : zero())));
    v128.store(
      out,
      inline.always(operate(opcode, v128.load(x, 16), v128.load(y, 16), isTernary ? v128.load(z, 16) : zero())),
      16,
    );
    v128.store(
      out,
      inline.always(operate(opcode, v128.load(x, 32), v128.load(y, 32), isTernary ? v128.load(z, 32) : zero())),
      32,
    );
    v128.store(
      out,
      inline.always(operate(opcode, v128.load(x, 48), v128.load(y, 48), isTernary ? v128.load(z, 48) : zero())),
      48,
    );
    x += stepX;
    y += stepY;
    if (isTernary) z += stepZ;
    out += 64;
  } while (out < end);
}

/** A short sweep whose second operand is the number b. Its third is the vector at z for PLAIN_SLOPE, and otherwise c. */
export function sweepWithNumbers(opcode: i32, bytes: usize, out: usize, x: usize, b: f64, c: f64, z: usize): void {
  const second = f64x2.splat(b);
  const third = f64x2.splat(c);
  const readsZ = opcode === PLAIN_SLOPE;
  const end = out + bytes;
  do {
    v128.store(out, inline.always(operate(opcode, v128.load(x), second, readsZ ? v128.load(z) : third)));
    v128.store(out, inline.always(operate(opcode, v128.load(x, 16), second, readsZ ? v128.load(z, 16) : third)), 16);
    v128.store(out, inline.always(operate(opcode, v128.load(x, 32), second, readsZ ? v128.load(z, 32) : third)), 32);
    v128.store(out, inline.always(operate(opcode, v128.load(x, 48), second, readsZ ? v128.load(z, 48) : third)), 48);
    x += 64;
    if (readsZ) z += 64;
    out += 64;
  } while (out < end);
}
