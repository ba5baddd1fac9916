// Compensated choices.
import { ChoiceThresholds } from "./envelope.js";
import type { SolvedLine } from "./households.js";
import type { Line } from "./line.js";
import type { TasteDistribution } from "./tastes.js";
import { gainOf, interactionFactor, surplusNeeded } from "./utility.js";

/**
 * The choices on a line when each taste gets the sum that restores its utility on another. They are found point against
 * point, as the envelope's are, so that with no change of budget the two agree exactly.
 */
export class CompensatedThresholds extends ChoiceThresholds {
  constructor(private readonly tolerance: number) {
    super();
  }

  /**
   * Log κ less the slope from point a to point c, given the sum that restores utility at a. Positive where a is better.
   */
  private static tasteGap(line: Line, before: SolvedLine, a: number, c: number, logTaste: number): number {
    const { preferences } = line;
    const taste = Math.exp(logTaste);
    const utility = before.envelope.utilityAt(taste, logTaste) - before.envelope.roundingAt(before.line, logTaste);
    const needed = surplusNeeded(preferences, taste, utility, line.disutility(a));
    const low = gainOf(preferences, needed);
    const high = gainOf(preferences, needed + line.surplus[c] - line.surplus[a]);
    const factor = interactionFactor(preferences, high);
    const cost = line.disutility(c) * factor - line.disutility(a) * interactionFactor(preferences, low);
    if (!(high > low && factor > 0)) return Infinity;
    return cost > 0 ? logTaste - Math.log((high - low) / cost) : -Infinity;
  }

  /** Where `reluctance` is zero, or the nearer limit. Its slope is about 1, so secant steps from a guess soon end. */
  private threshold(
    line: Line,
    before: SolvedLine,
    a: number,
    c: number,
    guess: number,
    lowest: number,
    highest: number,
  ): number {
    let low = -Infinity;
    let high = Infinity;
    let at = Math.min(highest, Math.max(lowest, guess));
    let slope = 1;
    let gap = CompensatedThresholds.tasteGap(line, before, a, c, at);
    for (let trial = 0; trial < 50; trial++) {
      if (gap > 0) high = at;
      else low = at;
      if (high === lowest || low === highest) return at;
      let next = Math.min(highest, Math.max(lowest, at - gap / slope));
      if (Math.abs(next - at) < this.tolerance) return next;
      if (next <= low || next >= high) next = (low + high) / 2;
      const nextGap = CompensatedThresholds.tasteGap(line, before, a, c, next);
      const secant = (nextGap - gap) / (next - at);
      slope = secant > 0 && secant < Infinity ? secant : 1;
      at = next;
      gap = nextGap;
    }
    return at;
  }

  solve(line: Line, before: SolvedLine, { mean, low: lowest, high: highest }: TasteDistribution): void {
    this.open(line);
    const { points, thresholds } = this;
    const { preferences, surplus } = line;
    let n = 0;
    for (let c = before.envelope.isFeasible ? 0 : line.length; c < line.length; c++) {
      let threshold = highest;
      for (; n > 0; n--) {
        const a = points[n - 1];
        const [low, high] = [gainOf(preferences, surplus[a]), gainOf(preferences, surplus[c])];
        const cost =
          line.disutility(c) * interactionFactor(preferences, high) -
          line.disutility(a) * interactionFactor(preferences, low);
        const uncompensated = Math.log((high - low) / cost);
        threshold = this.threshold(
          line,
          before,
          a,
          c,
          Number.isNaN(uncompensated) ? mean : uncompensated,
          lowest,
          highest,
        );
        if (threshold < thresholds[n - 1]) break;
      }
      if (threshold <= lowest) continue;
      points[n] = c;
      thresholds[n++] = threshold;
    }
    this.length = n;
    this.close(line);
  }
}
