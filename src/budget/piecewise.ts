// Arithmetic on piecewise-linear functions of one variable, over the whole real line.
import { OPERATIONS, type Operation } from "../formula/operations.js";
import { RELATIVE_TOLERANCE } from "../formula/tolerance.js";

/** A piece is four numbers: where it begins, the value at that very point, and the line that holds after it. */
export const [FROM, AT_FROM, INTERCEPT, SLOPE, PIECE] = [0, 1, 2, 3, 4];

/** The first piece begins at -∞. A piece that is curved or undefined has NaN for its line. The buffer is reused. */
export interface Piecewise {
  cells: Float64Array;
  /** The cells in use. */
  length: number;
}

/** Numbers that differ by less than this share of their size are equal, as in formulas. */
const ROUNDING = RELATIVE_TOLERANCE;

export function newPiecewise(): Piecewise {
  return { cells: new Float64Array(8 * PIECE), length: 0 };
}

export function setLine(f: Piecewise, intercept: number, slope: number): void {
  f.cells[FROM] = -Infinity;
  f.cells[AT_FROM] = Number.NaN;
  f.cells[INTERCEPT] = intercept;
  f.cells[SLOPE] = slope;
  f.length = PIECE;
}

/** Adds a piece at the right, unless it only continues the last one. */
export function append(f: Piecewise, from: number, atFrom: number, intercept: number, slope: number): void {
  const n = f.length;
  if (n > 0 && Math.abs(f.cells[n - PIECE + SLOPE] - slope) <= ROUNDING * Math.abs(slope)) {
    const slack = ROUNDING * (Math.abs(intercept) + Math.abs(slope * from));
    const isSameLine = Math.abs(f.cells[n - PIECE + INTERCEPT] - intercept) <= slack;
    if (isSameLine && Math.abs(intercept + slope * from - atFrom) <= slack) return;
  }
  if (n === f.cells.length) {
    const larger = new Float64Array(2 * n);
    larger.set(f.cells);
    f.cells = larger;
  }
  const { cells } = f;
  cells[n + FROM] = from;
  cells[n + AT_FROM] = atFrom;
  cells[n + INTERCEPT] = intercept;
  cells[n + SLOPE] = slope;
  f.length = n + PIECE;
}

function sum(a: number, b: number): number {
  const total = a + b;
  return Math.abs(total) < 1e-14 * Math.abs(a) ? 0 : total;
}

const [ADD, SUBTRACT, MULTIPLY, SCALE, DIVIDE, MIN, MAX, LESS, LESS_OR_EQUAL, EQUAL, OTHER] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
const CODES: Partial<Record<Operation, number>> = {
  add: ADD,
  subtract: SUBTRACT,
  multiply: MULTIPLY,
  scale: SCALE,
  divide: DIVIDE,
  min: MIN,
  max: MAX,
  less: LESS,
  lessOrEqual: LESS_OR_EQUAL,
  equal: EQUAL,
};

/** The result of an operation that asks only which operand is larger, given the sign of the first less the second. */
function byOrder(code: number, sign: number, first: number, second: number): number {
  if (Number.isNaN(sign)) return sign;
  if (code === MIN) return sign < 0 ? first : second;
  if (code === MAX) return sign > 0 ? first : second;
  return (code === LESS ? sign < 0 : code === EQUAL ? sign === 0 : sign <= 0) ? 1 : 0;
}

function gapBetween(a: number, b: number, slack: number): number {
  return a === b || (Math.abs(a - b) <= slack && slack < Infinity) ? 0 : a - b;
}

/** An operation of formulas, applied to two functions: it sets `out` to x ↦ operation(f(x), g(x)). */
export function piecewiseOperation(operation: Operation): (f: Piecewise, g: Piecewise, out: Piecewise) => void {
  const code = CODES[operation] ?? OTHER;
  // A NaN may stand for a curve, which is not missing.
  const plain = (p: number, q: number): number =>
    operation === "missing" && Number.isNaN(p) ? p : OPERATIONS[operation](p, q, 0);
  return (f, g, out) => combine(code, plain, f, g, out);
}

function combine(
  code: number,
  plain: (p: number, q: number) => number,
  f: Piecewise,
  g: Piecewise,
  out: Piecewise,
): void {
  const left = f.cells;
  const right = g.cells;
  let i = 0;
  let j = 0;
  let from = -Infinity;
  let p = Number.NaN;
  let q = Number.NaN;
  out.length = 0;
  for (;;) {
    const a = left[i + INTERCEPT];
    const b = left[i + SLOPE];
    const c = right[j + INTERCEPT];
    const d = right[j + SLOPE];
    const nextLeft = i + PIECE < f.length ? left[i + PIECE] : Infinity;
    const nextRight = j + PIECE < g.length ? right[j + PIECE] : Infinity;
    const to = Math.min(nextLeft, nextRight);

    if (code === ADD) append(out, from, p + q, sum(a, c), sum(b, d));
    else if (code === SUBTRACT) append(out, from, p - q, sum(a, -c), sum(b, -d));
    else if (code === MULTIPLY || code === SCALE) {
      const at = code === SCALE && (p === 0 || q === 0) ? 0 : p * q;
      if (code === SCALE && ((a === 0 && b === 0) || (c === 0 && d === 0))) append(out, from, at, 0, 0);
      else if (b === 0) append(out, from, at, a * c, d === 0 ? 0 : a * d);
      else if (d === 0) append(out, from, at, a * c, b * c);
      else append(out, from, at, Number.NaN, Number.NaN);
    } else if (code === DIVIDE && d === 0) append(out, from, p / q, a / c, b === 0 ? 0 : b / c);
    else if (code === DIVIDE || code === OTHER) {
      const isFlat = b === 0 && d === 0;
      append(out, from, plain(p, q), isFlat ? plain(a, c) : Number.NaN, isFlat ? 0 : Number.NaN);
    } else {
      const size = Math.abs(a) + Math.abs(c);
      const steeper = sum(b, -d);
      const atFrom = byOrder(code, gapBetween(p, q, ROUNDING * (size + Math.abs(p))), p, q);
      const crossing = (c - a) / steeper;
      const slack = Number.isFinite(crossing) ? (ROUNDING * size) / Math.abs(steeper) : 0;
      const crosses = steeper !== 0 && crossing - slack > from && crossing + slack < to;
      let sign = -steeper;
      if (steeper === 0 || !Number.isFinite(crossing)) sign = gapBetween(a, c, ROUNDING * size) + 0 * steeper;
      else if (crossing - slack <= from) sign = steeper;
      append(out, from, atFrom, byOrder(code, sign, a, c), code > MAX ? 0 : byOrder(code, sign, b, d));
      if (crosses) {
        const met = b === 0 ? a : c + d * crossing;
        const slope = code > MAX ? 0 : byOrder(code, steeper, b, d);
        append(out, crossing, byOrder(code, 0, met, met), byOrder(code, steeper, a, c), slope);
      }
    }

    if (to === Infinity) return;
    const reach = to + ROUNDING * Math.abs(to);
    if (nextLeft <= reach) {
      i += PIECE;
      p = left[i + AT_FROM];
    } else p = a + b * to;
    if (nextRight <= reach) {
      j += PIECE;
      q = right[j + AT_FROM];
    } else q = c + d * to;
    from = to;
  }
}
