// Operations between households and their alternatives. Household h has the rows starts[h] to starts[h + 1] - 1.
// Loops go in pairs and upwards, so a lane written past one household's end is overwritten by the next.
import { addProduct, high, low } from "./elementary";

/** The byte offset of household h's first row. */
export function offsetOf(starts: usize, h: usize): usize {
  return load<usize>(starts + (h << 2)) << 3;
}

/** Household h's value of the operand in `slot`, in both lanes. */
function splatOf(slot: usize, h: usize): v128 {
  return v128.load_splat<f64>(load<usize>(slot) + ((h << 3) & load<usize>(slot, 4)));
}

export function spread(households: usize, starts: usize, out: usize, slot: usize): void {
  for (let h: usize = 0; h < households; h++) {
    const value = splatOf(slot, h);
    const end = offsetOf(starts, h + 1);
    for (let i = offsetOf(starts, h); i < end; i += 16) v128.store(out + i, value);
  }
}

export function sumOf(values: usize, from: usize, end: usize): f64 {
  let sum = f64x2.splat(0);
  let i = from;
  for (; i + 8 < end; i += 16) sum = f64x2.add(sum, v128.load(values + i));
  return low(sum) + high(sum) + (i < end ? load<f64>(values + i) : 0);
}

/** Σ a b, where a zero wins over an undefined factor. That takes longer, so it is tried only after a plain sum fails. */
export function dotOf(a: usize, b: usize, from: usize, end: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let i = from;
  for (; i + 24 < end; i += 32) {
    first = addProduct(first, v128.load(a + i), v128.load(b + i));
    second = addProduct(second, v128.load(a + i, 16), v128.load(b + i, 16));
  }
  const both = f64x2.add(first, second);
  let sum = low(both) + high(both);
  for (; i < end; i += 8) sum += load<f64>(a + i) * load<f64>(b + i);
  if (!F64.isNaN(sum)) return sum;
  sum = 0;
  for (i = from; i < end; i += 8) {
    if (load<f64>(a + i) !== 0 && load<f64>(b + i) !== 0) sum += load<f64>(a + i) * load<f64>(b + i);
  }
  return sum;
}

export function total(households: usize, starts: usize, out: usize, values: usize): void {
  for (let h: usize = 0; h < households; h++) {
    store<f64>(out + (h << 3), inline.always(sumOf(values, offsetOf(starts, h), offsetOf(starts, h + 1))));
  }
}

export function dot(households: usize, starts: usize, out: usize, a: usize, b: usize): void {
  for (let h: usize = 0; h < households; h++) {
    store<f64>(out + (h << 3), inline.always(dotOf(a, b, offsetOf(starts, h), offsetOf(starts, h + 1))));
  }
}

/** The slot of an instruction's n-th operand: its address, then its mask. */
export function slotOf(slots: usize, operands: usize, n: usize): usize {
  return slots + (load<usize>(operands + (n << 2)) << 3);
}

/** base + Σ cₙxₙ. If no coefficient varies by household, all `bytes` are one run. */
export function combine(
  terms: i32,
  households: usize,
  starts: usize,
  bytes: usize,
  out: usize,
  slots: usize,
  operands: usize,
): void {
  const base = load<usize>(slotOf(slots, operands, 0));
  const baseMask = load<usize>(slotOf(slots, operands, 0), 4);
  const slot1 = slotOf(slots, operands, 1);
  const slot2 = terms > 1 ? slotOf(slots, operands, 3) : slot1;
  const slot3 = terms > 2 ? slotOf(slots, operands, 5) : slot1;
  const x1 = load<usize>(slotOf(slots, operands, 2));
  const x2 = terms > 1 ? load<usize>(slotOf(slots, operands, 4)) : x1;
  const x3 = terms > 2 ? load<usize>(slotOf(slots, operands, 6)) : x1;
  const varies = (load<usize>(slot1, 4) | load<usize>(slot2, 4) | load<usize>(slot3, 4)) !== 0;
  const runs: usize = varies ? households : 1;
  for (let h: usize = 0; h < runs; h++) {
    const c1 = splatOf(slot1, h);
    const c2 = splatOf(slot2, h);
    const c3 = splatOf(slot3, h);
    const end = varies ? offsetOf(starts, h + 1) : bytes;
    for (let i: usize = varies ? offsetOf(starts, h) : 0; i < end; i += 16) {
      let sum = addProduct(v128.load(base + (i & baseMask)), c1, v128.load(x1 + i));
      if (terms > 1) sum = addProduct(sum, c2, v128.load(x2 + i));
      if (terms > 2) sum = addProduct(sum, c3, v128.load(x3 + i));
      v128.store(out + i, sum);
    }
  }
}
