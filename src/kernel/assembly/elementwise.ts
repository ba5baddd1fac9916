// The operations of formula/operations.ts, over whole vectors. Every vector has space for one lane past its end.
import { LARGEST_TOLERANCE, RELATIVE_TOLERANCE } from "../../formula/tolerance";
import { Opcode } from "../contract";
import {
  addProduct,
  exp,
  expm1,
  gaussian,
  high,
  inverseMills,
  log,
  logNormalCdf,
  low,
  one,
  pair,
  scaledTail,
} from "./elementary";

function zero(): v128 {
  return f64x2.splat(0);
}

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

function operate(opcode: i32, a: v128, b: v128, c: v128): v128 {
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.subtract) return f64x2.sub(a, b);
  if (opcode === Opcode.multiply) return f64x2.mul(a, b);
  if (opcode === Opcode.scale) return inline.always(scale(a, b));
  if (opcode === Opcode.divide) return f64x2.div(a, b);
  if (opcode === Opcode.power) return pair(low(a) ** low(b), high(a) ** high(b));
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === Opcode.max) return f64x2.max(a, b);
  if (opcode === Opcode.less) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.lessOrEqual) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.equal) return inline.always(truth(inline.always(compare(opcode, a, b)), a, b));
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.floor) return inline.always(roundDown(a));
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.exp) return inline.always(exp(a));
  if (opcode === Opcode.log) return inline.always(log(a));
  if (opcode === Opcode.missing) return v128.and(f64x2.ne(a, a), one());
  if (opcode === Opcode.scaledTail) return inline.always(scaledTail(a));
  if (opcode === Opcode.gaussian) return inline.always(gaussian(a));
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
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(atA + (i & maskA));
    const y = isUnary ? x : v128.load(atB + (i & maskB));
    const z = isTernary ? v128.load(atC + (i & maskC)) : x;
    v128.store(out + i, inline.always(operate(opcode, x, y, z)));
  }
}

/** Below this power, dividing by it loses digits, and Box-Cox takes the slower series. */
export const SMALL_POWER: f64 = 0.01;

export function boxcox(bytes: usize, out: usize, logX: usize, power: f64): void {
  const p = f64x2.splat(power);
  const inverse = f64x2.splat(1 / power);
  const logOfZero = f64x2.splat(f64.NEGATIVE_INFINITY);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(logX + i);
    v128.store(out + i, v128.or(f64x2.mul(inline.always(expm1(f64x2.mul(p, x))), inverse), f64x2.eq(x, logOfZero)));
  }
}

export function boxcoxSlope(bytes: usize, out: usize, logX: usize, power: f64, values: usize): void {
  const inverse = f64x2.splat(1 / power);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(logX + i);
    const value = v128.load(values + i);
    v128.store(out + i, addProduct(f64x2.mul(f64x2.sub(x, value), inverse), x, value));
  }
}
