// Which point of a budget line is best, for every taste at once.
import type { Line } from "./line.js";
import { type TasteDistribution, tasteCdf } from "./tastes.js";
import { gainOf, interactionFactor } from "./utility.js";

/**
 * A buffer for the points of a line that are chosen at some taste, by rising hours. `points[m]` is chosen when log κ
 * lies between `thresholds[m + 1]` and `thresholds[m]`; the first threshold is ∞, and the one after the last point -∞.
 */
export class ChoiceThresholds {
  length = 0;
  points: Int32Array = new Int32Array(0);
  thresholds: Float64Array = new Float64Array(0);

  /** Empties it, with capacity for any choice among the line's points. */
  protected open(line: Line): void {
    this.length = 0;
    if (this.points.length >= line.length) return;
    this.points = new Int32Array(2 * line.length);
    this.thresholds = new Float64Array(2 * line.length + 1);
  }

  /** A household that cannot get above subsistence comes as near as it can. */
  protected close(line: Line): void {
    if (this.length === 0) this.points[this.length++] = line.length - 1;
    this.thresholds[0] = Infinity;
    this.thresholds[this.length] = -Infinity;
  }

  /** The step that is taken at this log κ. */
  stepAt(logTaste: number): number {
    let low = 0;
    let high = this.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (logTaste < this.thresholds[middle]) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/**
 * The global optimum on any budget. Since U = gain - κ · cost, the points that are ever best are the upper concave hull
 * of (cost, gain), and the taste at which the choice passes from one to the next is the hull's slope between them.
 * The threshold across x hours is the paper's bound on log κ, taken over all segments at once:
 *
 *     G(x) = min over a ≤ x of max over c > x of log [(gain(c) - gain(a)) / (cost(c) - cost(a))]
 */
export class Envelope extends ChoiceThresholds {
  /** Whether any point lies above subsistence. */
  isFeasible = false;
  private gains: Float64Array = new Float64Array(0);
  private costs: Float64Array = new Float64Array(0);

  /** With a `lumpSum`, for the line shifted up by it. */
  solve(line: Line, lumpSum = 0): void {
    this.open(line);
    if (this.gains.length < line.length) [this.gains, this.costs] = [0, 1].map(() => new Float64Array(2 * line.length));
    const { points, thresholds, gains, costs } = this;
    let n = 0;
    for (let k = 0; k < line.length; k++) {
      if (!(line.surplus[k] + lumpSum > 0)) continue;
      const gain = gainOf(line.preferences, line.surplus[k] + lumpSum);
      const factor = interactionFactor(line.preferences, gain);
      const cost = line.disutility(k) * factor;
      if (!(factor > 0 && cost < Infinity)) break;
      while (n > 0 && cost <= costs[n - 1]) n--;
      while (
        n > 1 &&
        (gains[n - 1] - gains[n - 2]) * (cost - costs[n - 1]) <= (gain - gains[n - 1]) * (costs[n - 1] - costs[n - 2])
      )
        n--;
      points[n] = k;
      gains[n] = gain;
      costs[n++] = cost;
    }
    for (let m = 1; m < n; m++) thresholds[m] = Math.log((gains[m] - gains[m - 1]) / (costs[m] - costs[m - 1]));
    this.length = n;
    this.isFeasible = n > 0;
    this.close(line);
    // Not even the income without work meets proposition 1, so more of it is no reason to work.
    if (n === 0 && line.surplus[line.length - 1] > 0) points[0] = line.surplus.findIndex((surplus) => surplus > 0);
  }

  /** The log κ above which the household does not work. */
  get participationThreshold(): number {
    return this.points[0] === 0 ? this.thresholds[1] : Infinity;
  }

  /**
   * The probability that the highest utility here exceeds that on `other`. Between two thresholds of either, both are
   * linear in κ, and cross at most once.
   */
  probabilityAbove(other: Envelope, tastes: TasteDistribution): number {
    if (!this.isFeasible || !other.isFeasible) return Number(this.isFeasible);
    let m = this.stepAt(tastes.high);
    let n = other.stepAt(tastes.high);
    let total = 0;
    let wasAbove = false;
    for (let high = tastes.high; high > tastes.low; ) {
      const low = Math.max(tastes.low, this.thresholds[m + 1], other.thresholds[n + 1]);
      const gain = this.gains[m] - other.gains[n];
      const cost = this.costs[m] - other.costs[n];
      // Going down, gain - κ · cost has the sign of -cost before the crossing, and that of gain after it.
      const crossing = gain * cost > 0 ? Math.log(gain / cost) : cost === 0 ? Infinity : -Infinity;
      const isAboveFirst: boolean = crossing < high ? cost < 0 : gain > 0;
      const isAboveLast: boolean = crossing > low ? gain > 0 : isAboveFirst;
      if (isAboveFirst !== wasAbove) total += (isAboveFirst ? 1 : -1) * tasteCdf(tastes, high);
      if (isAboveLast !== isAboveFirst) total += (isAboveLast ? 1 : -1) * tasteCdf(tastes, crossing);
      wasAbove = isAboveLast;
      if (this.thresholds[m + 1] >= low) m++;
      if (other.thresholds[n + 1] >= low) n++;
      high = Math.min(high, low);
    }
    return total;
  }

  /** The highest utility at a taste κ, whose log is given too. */
  utilityAt(taste: number, logTaste: number): number {
    const m = this.stepAt(logTaste);
    return this.gains[m] - taste * this.costs[m];
  }

  /**
   * `utilityAt` has a corner at each threshold. Between neighbouring points the grid alone causes it, and the true
   * slope is the mean of the two sides'. This is what to take off to give it that slope: a cubic that is 0 at every
   * threshold.
   */
  roundingAt({ joined }: Line, logTaste: number): number {
    const { points, thresholds, gains } = this;
    const m = this.stepAt(logTaste);
    const span = thresholds[m] - thresholds[m + 1];
    if (!(span < Infinity)) return 0;
    const share = (thresholds[m] - logTaste) / span;
    const before = points[m] === points[m - 1] + 1 && joined[points[m]] ? gains[m] - gains[m - 1] : 0;
    const after = points[m + 1] === points[m] + 1 && joined[points[m + 1]] ? gains[m + 1] - gains[m] : 0;
    return (span * share * (1 - share) * (before * (1 - share) + after * share)) / 2;
  }
}
