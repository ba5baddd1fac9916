// Net tax between known points of one variable.

/** The positions n and n + 1 of the ascending `xs` that enclose x, or the two at the end nearest to it. */
export function intervalOf(xs: readonly number[], x: number): number {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

export interface Interpolated {
  readonly tax: number;
  /** The ends of the interval that was used. */
  readonly from: number;
  readonly to: number;
  /** Whether a third point lies on the same straight line. */
  readonly isStraight: boolean;
  /** The rise or fall within the interval that the marginal rates on either side of it do not explain. */
  readonly jump: number;
}

/** Two amounts that were each rounded to the cent. */
const ROUNDING = 0.02;
/** A steeper neighbour holds a jump, and says nothing about the marginal rate. */
const STEEPEST_RATE = 1.5;

/**
 * The tax at earnings x, from its values at two or more ascending earnings. If the slope of x's interval lies between
 * those of its neighbours, their two lines are extended until they meet, which is exact for a single kink.
 */
export function interpolate(xs: readonly number[], taxAt: (n: number) => number, x: number): Interpolated {
  const n = intervalOf(xs, x);
  const [from, to, atFrom, atTo] = [xs[n], xs[n + 1], taxAt(n), taxAt(n + 1)];
  const slope = (atTo - atFrom) / (to - from);
  const chord = atFrom + slope * (x - from);
  const before = n > 0 ? (atFrom - taxAt(n - 1)) / (from - xs[n - 1]) : Number.NaN;
  const after = n + 2 < xs.length ? (taxAt(n + 2) - atTo) / (xs[n + 2] - to) : Number.NaN;
  const [left, right] = [(slope - before) * (to - from), (slope - after) * (to - from)];
  const isStraight = Math.abs(left) <= ROUNDING || Math.abs(right) <= ROUNDING;
  const jump = !isStraight && left * right > 0 ? Math.min(Math.abs(left), Math.abs(right)) : 0;
  const isKink = !isStraight && left * right < 0 && Math.max(Math.abs(before), Math.abs(after)) <= STEEPEST_RATE;
  const pick = after > before ? Math.max : Math.min;
  const tax = isKink ? pick(atFrom + before * (x - from), atTo + after * (x - to)) : chord;
  return { tax, from, to, isStraight, jump };
}
