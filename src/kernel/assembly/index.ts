// The vector kernel, in AssemblyScript. It owns no memory: every address comes from the caller.
import { Opcode } from "../contract";
import { boxcox, boxcoxSlope, SMALL_POWER, sweep } from "./elementwise";
import { combine, dot, dotOf, slotOf, spread, total } from "./segments";

export { logit } from "./logit";
export { logitCurvature } from "./logit-curvature";
export { mixedLogit, tile } from "./mixed-logit";
export { crossProducts } from "./products";

/** Σ a b over n values. */
export function sumOfProducts(a: usize, b: usize, n: usize): f64 {
  return dotOf(a, b, 0, n << 3);
}

function elementwise(opcode: i32, bytes: usize, out: usize, a: usize, b: usize, c: usize): void {
  if (opcode === Opcode.add) inline.always(sweep(Opcode.add, bytes, out, a, b, c));
  else if (opcode === Opcode.subtract) inline.always(sweep(Opcode.subtract, bytes, out, a, b, c));
  else if (opcode === Opcode.multiply) inline.always(sweep(Opcode.multiply, bytes, out, a, b, c));
  else if (opcode === Opcode.scale) inline.always(sweep(Opcode.scale, bytes, out, a, b, c));
  else if (opcode === Opcode.divide) inline.always(sweep(Opcode.divide, bytes, out, a, b, c));
  else if (opcode === Opcode.min) inline.always(sweep(Opcode.min, bytes, out, a, b, c));
  else if (opcode === Opcode.max) inline.always(sweep(Opcode.max, bytes, out, a, b, c));
  else if (opcode === Opcode.less) inline.always(sweep(Opcode.less, bytes, out, a, b, c));
  else if (opcode === Opcode.lessOrEqual) inline.always(sweep(Opcode.lessOrEqual, bytes, out, a, b, c));
  else if (opcode === Opcode.equal) inline.always(sweep(Opcode.equal, bytes, out, a, b, c));
  else if (opcode === Opcode.floor) inline.always(sweep(Opcode.floor, bytes, out, a, b, c));
  else if (opcode === Opcode.exp) inline.always(sweep(Opcode.exp, bytes, out, a, b, c));
  else if (opcode === Opcode.log) inline.always(sweep(Opcode.log, bytes, out, a, b, c));
  else if (opcode === Opcode.missing) inline.always(sweep(Opcode.missing, bytes, out, a, b, c));
  else if (opcode === Opcode.scaledTail) inline.always(sweep(Opcode.scaledTail, bytes, out, a, b, c));
  else if (opcode === Opcode.gaussian) inline.always(sweep(Opcode.gaussian, bytes, out, a, b, c));
  else if (opcode === Opcode.logNormalCdf) inline.always(sweep(Opcode.logNormalCdf, bytes, out, a, b, c));
  else if (opcode === Opcode.inverseMills) inline.always(sweep(Opcode.inverseMills, bytes, out, a, b, c));
  else if (opcode === Opcode.select) inline.always(sweep(Opcode.select, bytes, out, a, b, c));
  else if (opcode === Opcode.copy) inline.always(sweep(Opcode.copy, bytes, out, a, b, c));
  else sweep(opcode, bytes, out, a, b, c);
}

/** Whether Box-Cox may take its short loop: a vector of logs, and one power that is not near zero. */
function isPlainBoxcox(logX: usize, power: usize): bool {
  const isUniform = load<usize>(logX, 4) !== 0 && load<usize>(power, 4) === 0;
  return isUniform && Math.abs(load<f64>(load<usize>(power))) >= SMALL_POWER;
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
    if (opcode === Opcode.dot) dot(households, starts, out, load<usize>(a), load<usize>(b));
    else if (opcode === Opcode.total) total(households, starts, out, load<usize>(a));
    else if (opcode === Opcode.spread) spread(households, starts, out, a);
    else if (opcode === Opcode.combine) {
      if (count === 3) inline.always(combine(1, households, starts, bytes, out, slots, operands));
      else if (count === 5) inline.always(combine(2, households, starts, bytes, out, slots, operands));
      else inline.always(combine(3, households, starts, bytes, out, slots, operands));
    } else if (opcode === Opcode.boxcoxOfLog && isPlainBoxcox(a, b)) {
      boxcox(bytes, out, load<usize>(a), load<f64>(load<usize>(b)));
    } else if (opcode === Opcode.boxcoxSlope && isPlainBoxcox(a, b)) {
      boxcoxSlope(bytes, out, load<usize>(a), load<f64>(load<usize>(b)), load<usize>(c));
    } else elementwise(opcode, bytes, out, a, b, c);
  }
}
