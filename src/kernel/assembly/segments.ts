// Operations between households and their alternatives. Household h has the rows starts[h] to starts[h + 1] - 1.
// Loops go upwards, so the lanes written past one household's end are overwritten by the next.
import { addProduct, high, low } from "./elementary";

/** The byte offset of household h's first row. */
export function offsetOf(starts: usize, h: usize): usize {
  return load<usize>(starts + (h << 2)) << 3;
}

/** Household h's value of the operand in `slot`, in both lanes. */
function splatOf(slot: usize, h: usize): v128 {
  return v128.load_splat<f64>(load<usize>(slot) + ((h << 3) & load<usize>(slot, 4)));
}

export function fillLanes(out: usize, value: v128): void {
  v128.store(out, value);
  v128.store(out, value, 16);
  v128.store(out, value, 32);
  v128.store(out, value, 48);
}

export function spread(households: usize, starts: usize, out: usize, slot: usize): void {
  for (let h: usize = 0; h < households; h++) {
    const value = splatOf(slot, h);
    const end = offsetOf(starts, h + 1);
    for (let i = offsetOf(starts, h); i < end; i += 64) inline.always(fillLanes(out + i, value));
  }
}

export function sumOf(values: usize, from: usize, end: usize): f64 {
  let sum = f64x2.splat(0);
  let i = from;
  for (; i + 56 < end; i += 64) {
    const at = values + i;
    sum = f64x2.add(
      sum,
      f64x2.add(f64x2.add(v128.load(at), v128.load(at, 16)), f64x2.add(v128.load(at, 32), v128.load(at, 48))),
    );
  }
  for (; i + 8 < end; i += 16) sum = f64x2.add(sum, v128.load(values + i));
  return low(sum) + high(sum) + (i < end ? load<f64>(values + i) : 0);
}

/** The products of eight values, given as pairs, with the eight at `b`, added up into one pair. */
export function productsOfEight(a0: v128, a1: v128, a2: v128, a3: v128, b: usize): v128 {
  const first = addProduct(f64x2.mul(a0, v128.load(b)), a1, v128.load(b, 16));
  return f64x2.add(first, addProduct(f64x2.mul(a2, v128.load(b, 32)), a3, v128.load(b, 48)));
}

/** Σ a b, where a zero wins over an undefined factor. */
function sumWithoutZeros(a: usize, b: usize, from: usize, end: usize): f64 {
  let sum: f64 = 0;
  for (let i = from; i < end; i += 8) {
    if (load<f64>(a + i) !== 0 && load<f64>(b + i) !== 0) sum += load<f64>(a + i) * load<f64>(b + i);
  }
  return sum;
}

/** Completes a sum of products with the values from i on, which are fewer than eight. */
function finishDot(pairs: v128, a: usize, b: usize, i: usize, end: usize): f64 {
  for (; i + 8 < end; i += 16) pairs = addProduct(pairs, v128.load(a + i), v128.load(b + i));
  const sum = low(pairs) + high(pairs);
  return i < end ? sum + load<f64>(a + i) * load<f64>(b + i) : sum;
}

/** Σ a b, where a zero wins over an undefined factor. That takes longer, so it is tried only after a plain sum fails. */
export function dotOf(a: usize, b: usize, from: usize, end: usize): f64 {
  let pairs = f64x2.splat(0);
  let i = from;
  for (; i + 56 < end; i += 64) {
    const x = a + i;
    pairs = f64x2.add(
      pairs,
      inline.always(productsOfEight(v128.load(x), v128.load(x, 16), v128.load(x, 32), v128.load(x, 48), b + i)),
    );
  }
  const sum = inline.always(finishDot(pairs, a, b, i, end));
  return F64.isNaN(sum) ? sumWithoutZeros(a, b, from, end) : sum;
}

export function total(households: usize, starts: usize, out: usize, values: usize): void {
  for (let h: usize = 0; h < households; h++) {
    store<f64>(out + (h << 3), inline.always(sumOf(values, offsetOf(starts, h), offsetOf(starts, h + 1))));
  }
}

/** The address of the vector in an instruction's n-th operand. */
function vectorOf(slots: usize, operands: usize, n: usize): usize {
  return load<usize>(slotOf(slots, operands, n));
}

/** Each household's `dotOf`, for one a and `count` b, so that a is read once. */
export function dots(count: usize, households: usize, starts: usize, out1: usize, slots: usize, operands: usize): void {
  const a = vectorOf(slots, operands, 0);
  const b1 = vectorOf(slots, operands, 1);
  const b2 = count > 1 ? vectorOf(slots, operands, 2) : 0;
  const out2 = count > 1 ? vectorOf(slots, operands, 3) : 0;
  const b3 = count > 2 ? vectorOf(slots, operands, 4) : 0;
  const out3 = count > 2 ? vectorOf(slots, operands, 5) : 0;
  const b4 = count > 3 ? vectorOf(slots, operands, 6) : 0;
  const out4 = count > 3 ? vectorOf(slots, operands, 7) : 0;
  let check: f64 = 0;
  for (let h: usize = 0; h < households; h++) {
    const end = offsetOf(starts, h + 1);
    let i = offsetOf(starts, h);
    let sum1 = f64x2.splat(0);
    let sum2 = sum1;
    let sum3 = sum1;
    let sum4 = sum1;
    for (; i + 56 < end; i += 64) {
      const x = a + i;
      const a0 = v128.load(x);
      const a1 = v128.load(x, 16);
      const a2 = v128.load(x, 32);
      const a3 = v128.load(x, 48);
      sum1 = f64x2.add(sum1, inline.always(productsOfEight(a0, a1, a2, a3, b1 + i)));
      if (count > 1) sum2 = f64x2.add(sum2, inline.always(productsOfEight(a0, a1, a2, a3, b2 + i)));
      if (count > 2) sum3 = f64x2.add(sum3, inline.always(productsOfEight(a0, a1, a2, a3, b3 + i)));
      if (count > 3) sum4 = f64x2.add(sum4, inline.always(productsOfEight(a0, a1, a2, a3, b4 + i)));
    }
    for (; i + 8 < end; i += 16) {
      const x = v128.load(a + i);
      sum1 = addProduct(sum1, x, v128.load(b1 + i));
      if (count > 1) sum2 = addProduct(sum2, x, v128.load(b2 + i));
      if (count > 2) sum3 = addProduct(sum3, x, v128.load(b3 + i));
      if (count > 3) sum4 = addProduct(sum4, x, v128.load(b4 + i));
    }
    if (i < end) {
      const x = v128.load_zero<f64>(a + i);
      sum1 = addProduct(sum1, x, v128.load_zero<f64>(b1 + i));
      if (count > 1) sum2 = addProduct(sum2, x, v128.load_zero<f64>(b2 + i));
      if (count > 2) sum3 = addProduct(sum3, x, v128.load_zero<f64>(b3 + i));
      if (count > 3) sum4 = addProduct(sum4, x, v128.load_zero<f64>(b4 + i));
    }
    store<f64>(out1 + (h << 3), low(sum1) + high(sum1));
    if (count > 1) store<f64>(out2 + (h << 3), low(sum2) + high(sum2));
    if (count > 2) store<f64>(out3 + (h << 3), low(sum3) + high(sum3));
    if (count > 3) store<f64>(out4 + (h << 3), low(sum4) + high(sum4));
    const all = f64x2.add(f64x2.add(sum1, sum2), f64x2.add(sum3, sum4));
    check += low(all) + high(all);
  }
  if (!F64.isNaN(check)) return;
  redoUndefined(households, starts, out1, a, b1);
  if (count > 1) redoUndefined(households, starts, out2, a, b2);
  if (count > 2) redoUndefined(households, starts, out3, a, b3);
  if (count > 3) redoUndefined(households, starts, out4, a, b4);
}

function redoUndefined(households: usize, starts: usize, out: usize, a: usize, b: usize): void {
  for (let h: usize = 0; h < households; h++) {
    const to = out + (h << 3);
    if (F64.isNaN(load<f64>(to))) store<f64>(to, sumWithoutZeros(a, b, offsetOf(starts, h), offsetOf(starts, h + 1)));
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
    for (let i: usize = varies ? offsetOf(starts, h) : 0; i < end; i += 64) {
      // An offset in a load must be a literal, so the four pairs are written out.
      const from = base + (i & baseMask);
      const at1 = x1 + i;
      const at2 = x2 + i;
      const at3 = x3 + i;
      const to = out + i;
      let sum = addProduct(v128.load(from), c1, v128.load(at1));
      if (terms > 1) sum = addProduct(sum, c2, v128.load(at2));
      if (terms > 2) sum = addProduct(sum, c3, v128.load(at3));
      v128.store(to, sum);
      sum = addProduct(v128.load(from, 16), c1, v128.load(at1, 16));
      if (terms > 1) sum = addProduct(sum, c2, v128.load(at2, 16));
      if (terms > 2) sum = addProduct(sum, c3, v128.load(at3, 16));
      v128.store(to, sum, 16);
      sum = addProduct(v128.load(from, 32), c1, v128.load(at1, 32));
      if (terms > 1) sum = addProduct(sum, c2, v128.load(at2, 32));
      if (terms > 2) sum = addProduct(sum, c3, v128.load(at3, 32));
      v128.store(to, sum, 32);
      sum = addProduct(v128.load(from, 48), c1, v128.load(at1, 48));
      if (terms > 1) sum = addProduct(sum, c2, v128.load(at2, 48));
      if (terms > 2) sum = addProduct(sum, c3, v128.load(at3, 48));
      v128.store(to, sum, 48);
    }
  }
}
