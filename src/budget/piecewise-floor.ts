// Rounding down a piecewise-linear function, which gives a step function.
import { OPERATIONS } from "../formula/operations.js";
import { RELATIVE_TOLERANCE } from "../formula/tolerance.js";
import { AT_FROM, append, FROM, INTERCEPT, PIECE, type Piecewise, SLOPE } from "./piecewise.js";

/** More steps than this, as from rounding to whole dollars, are replaced by the line through their middles. */
const MOST_STEPS = 2000;

/** floor(a + b x) just above x. */
function levelAfter(a: number, b: number, x: number): number {
  const value = a + b * x;
  const nearest = Math.round(value);
  const isOnEdge = Math.abs(value - nearest) <= RELATIVE_TOLERANCE * (Math.abs(a) + Math.abs(b * x));
  return !isOnEdge ? Math.floor(value) : b > 0 ? nearest : nearest - 1;
}

/** The steps of floor(a + b x) from `from` up to `to`. */
function appendSteps(out: Piecewise, from: number, atFrom: number, a: number, b: number, to: number): void {
  let level = levelAfter(a, b, from);
  append(out, from, atFrom, level, 0);
  for (;;) {
    const edge = b > 0 ? level + 1 : level;
    const x = (edge - a) / b;
    if (!(x + RELATIVE_TOLERANCE * (Math.abs(x) + Math.abs(a / b)) < to)) return;
    level += Math.sign(b);
    append(out, x, edge, level, 0);
  }
}

/**
 * Sets `out` to floor(f) between 0 and `maxEarnings`. The steps never end, so outside that range it is left flat.
 * Gives 0 if the result is exact, or else the width of the steps that were too many to keep.
 */
export function floorOfPiecewise({ cells, length }: Piecewise, maxEarnings: number, out: Piecewise): number {
  // A step that begins exactly at the end counts.
  const end = maxEarnings * (1 + 1e-9);
  let smoothedWidth = 0;
  out.length = 0;
  for (let k = 0; k < length; k += PIECE) {
    const [from, a, b] = [cells[k + FROM], cells[k + INTERCEPT], cells[k + SLOPE]];
    const atFrom = OPERATIONS.floor(cells[k + AT_FROM]);
    const to = k + PIECE < length ? cells[k + PIECE + FROM] : Infinity;
    const [first, last] = [Math.max(from, 0), Math.min(to, end)];
    if (b === 0) append(out, from, atFrom, OPERATIONS.floor(a), 0);
    else if (!Number.isFinite(a + b + end)) append(out, from, atFrom, Number.NaN, Number.NaN);
    else if (Math.abs(b) * (last - first) > MOST_STEPS) {
      append(out, from, cells[k + AT_FROM] - 0.5, a - 0.5, b);
      smoothedWidth = Math.max(smoothedWidth, 1 / Math.abs(b));
    } else {
      const atFirst = from < 0 ? OPERATIONS.floor(a + b * Math.min(to, 0)) : atFrom;
      if (from < 0) append(out, from, atFrom, atFirst, 0);
      if (to > 0) appendSteps(out, first, atFirst, a, b, last);
    }
  }
  return smoothedWidth;
}
