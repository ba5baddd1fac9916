// The vector kernel, in AssemblyScript. It owns no memory: every address comes from the caller.
// Its hot loops test at the end, because V8 moves constants out of a loop only if the body is sure to run.
import { Opcode } from "../contract";
import { logarithms } from "./elementary";
import { PLAIN_MIN, PLAIN_SLOPE, shortSweep, sweep, sweepWithNumbers } from "./elementwise";
import { boxcox, exponentials } from "./exponential";
import { combine, dotOf, dots, fillLanes, slotOf, spread, total } from "./segments";

export { linearMixedLogit } from "./linear-mixed-logit";
export { logit } from "./logit";
export { logitCurvature } from "./logit-curvature";
export { mixedLogit, tile } from "./mixed-logit";
export { crossProducts } from "./products";
export { readAhead } from "./read-ahead";

/** Σ a b over n values. */
export function sumOfProducts(a: usize, b: usize, n: usize): f64 {
  return dotOf(a, b, 0, n << 3);
}

/** Writes Σ w x over n values, for each x among the `count` slots whose numbers are listed at `list`. */
export function weightedSums(slots: usize, list: usize, count: usize, weights: usize, n: usize, out: usize): void {
  for (let k: usize = 0; k < count; k++) {
    store<f64>(out + (k << 3), inline.always(dotOf(weights, load<usize>(slotOf(slots, list, k)), 0, n << 3)));
  }
}

function elementwise(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  if (opcode === Opcode.add) inline.always(shortSweep(Opcode.add, bytes, out, a, b, c));
  else if (opcode === Opcode.subtract) inline.always(shortSweep(Opcode.subtract, bytes, out, a, b, c));
  else if (opcode === Opcode.multiply) inline.always(shortSweep(Opcode.multiply, bytes, out, a, b, c));
  else if (opcode === Opcode.scale) inline.always(shortSweep(Opcode.scale, bytes, out, a, b, c));
  else if (opcode === Opcode.divide) inline.always(sweep(Opcode.divide, bytes, out, a, b, c));
  else if (opcode === Opcode.min) inline.always(shortSweep(Opcode.min, bytes, out, a, b, c));
  else if (opcode === Opcode.max) inline.always(shortSweep(Opcode.max, bytes, out, a, b, c));
  else if (opcode === Opcode.less) inline.always(shortSweep(Opcode.less, bytes, out, a, b, c));
  else if (opcode === Opcode.lessOrEqual) inline.always(shortSweep(Opcode.lessOrEqual, bytes, out, a, b, c));
  else if (opcode === Opcode.equal) inline.always(shortSweep(Opcode.equal, bytes, out, a, b, c));
  else if (opcode === Opcode.floor) inline.always(sweep(Opcode.floor, bytes, out, a, b, c));
  else if (opcode === Opcode.exp) inline.always(exponentials(false, bytes, out, load<usize>(a)));
  else if (opcode === Opcode.log) logarithms(bytes, out, load<usize>(a));
  else if (opcode === Opcode.missing) inline.always(sweep(Opcode.missing, bytes, out, a, b, c));
  else if (opcode === Opcode.scaledTail) inline.always(sweep(Opcode.scaledTail, bytes, out, a, b, c));
  else if (opcode === Opcode.gaussian) inline.always(exponentials(true, bytes, out, load<usize>(a)));
  else if (opcode === Opcode.logNormalCdf) inline.always(sweep(Opcode.logNormalCdf, bytes, out, a, b, c));
  else if (opcode === Opcode.inverseMills) inline.always(sweep(Opcode.inverseMills, bytes, out, a, b, c));
  else if (opcode === Opcode.select) inline.always(shortSweep(Opcode.select, bytes, out, a, b, c));
  else if (opcode === Opcode.copy) inline.always(sweep(Opcode.copy, bytes, out, a, b, c));
  else sweep(opcode, bytes, out, a, b, c);
}

/** Below this power, dividing by it loses digits, and Box-Cox takes the slower series. */
const SMALL_POWER: f64 = 0.01;

function numberIn(slot: usize): f64 {
  return load<f64>(load<usize>(slot));
}

/** Takes a quicker loop for some operations on a vector and a number. Gives whether there was one. */
function withNumber(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): bool {
  if (load<usize>(a, 4) === 0 || load<usize>(b, 4) !== 0) return false;
  const x = load<usize>(a);
  const number = numberIn(b);
  if (opcode === Opcode.excess) {
    inline.always(sweepWithNumbers(Opcode.excess, bytes, out, x, number, F64.isNaN(number) ? number : numberIn(c), 0));
  } else if (opcode === Opcode.min && Math.abs(number) > 0) {
    inline.always(sweepWithNumbers(PLAIN_MIN, bytes, out, x, number, 0, 0));
  } else if (opcode === Opcode.boxcoxOfLog && Math.abs(number) >= SMALL_POWER) {
    boxcox(bytes, out, x, number);
  } else if (opcode === Opcode.boxcoxSlope && Math.abs(number) >= SMALL_POWER) {
    inline.always(sweepWithNumbers(PLAIN_SLOPE, bytes, out, x, 1 / number, 0, load<usize>(c)));
  } else return false;
  return true;
}

/** Runs the instructions from `code` to `end` on one block. Slot n is the two words at slots + 8n: address and mask. */
export function run(code: usize, end: usize, slots: usize, households: usize, starts: usize): void {
  const rowBytes = load<usize>(starts + (households << 2)) << 3;
  for (let next = code; next < end; ) {
    const opcode = load<i32>(next);
    const level = load<i32>(next, 4);
    const out = load<usize>(slotOf(slots, next, 2));
    const count = load<usize>(next, 12);
    const operands = next + 16;
    next = operands + (count << 2);

    const bytes: usize = level === 0 ? 16 : level === 1 ? households << 3 : rowBytes;
    const a = slotOf(slots, operands, 0);
    const b = count > 1 ? slotOf(slots, operands, 1) : a;
    const c = count > 2 ? slotOf(slots, operands, 2) : a;
    if (opcode === Opcode.dot) {
      if (count === 2) inline.always(dots(1, households, starts, out, slots, operands));
      else if (count === 4) inline.always(dots(2, households, starts, out, slots, operands));
      else if (count === 6) inline.always(dots(3, households, starts, out, slots, operands));
      else inline.always(dots(4, households, starts, out, slots, operands));
    } else if (opcode === Opcode.total) total(households, starts, out, load<usize>(a));
    else if (opcode === Opcode.spread) spread(households, starts, out, a);
    else if (opcode === Opcode.combine) {
      if (count === 3) inline.always(combine(1, households, starts, bytes, out, slots, operands));
      else if (count === 5) inline.always(combine(2, households, starts, bytes, out, slots, operands));
      else inline.always(combine(3, households, starts, bytes, out, slots, operands));
    } else if (!withNumber(opcode, bytes, out, a, b, c)) elementwise(opcode, bytes, out, a, b, c);
    if (level === 0) fillLanes(out, v128.load(out));
  }
}
