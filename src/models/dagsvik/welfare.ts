// Money measures. The untaxed sum that gives utility u on a line is the least that any of its points needs:
//
//     Y(u, κ) = min over points of [C(u, h; κ) - C(h)]
//
// where C(u, h; κ) is the indifference curve, which has a closed form.
import { normalCdf } from "../../numerics/normal.js";
import type { QuadratureRule } from "../../numerics/quadrature.js";
import { NEGLIGIBLE, TASTE_CUTOFF } from "./distribution.js";
import { ChoiceThresholds, type Envelope } from "./envelope.js";
import type { Line } from "./line.js";
import { gainOf, interactionFactor, surplusNeeded } from "./utility.js";

/** The untaxed sum that makes the line `from` as good as the line `to`, whose envelope is `best`, at one taste. */
export function variationAt(from: Line, to: Line, best: Envelope, logTaste: number): number {
  // Below subsistence only consumption counts.
  if (!best.isFeasible) return to.surplus[to.length - 1] - from.surplus[from.length - 1];
  const taste = Math.exp(logTaste);
  const utility = best.utilityAt(taste, logTaste);
  const most = from.surplus[from.length - 1];
  let least = Infinity;
  for (let k = 0; k < from.length; k++) {
    const needed = surplusNeeded(from.preferences, taste, utility, from.disutility(k));
    if (needed - most >= least) break;
    least = Math.min(least, needed - from.surplus[k]);
  }
  // The inverse of utility is off by rounding, which must not turn the unaffected into winners and losers.
  return Math.abs(least) < 1e-11 * Math.abs(to.surplus[best.points[best.stepAt(logTaste)]]) ? 0 : least;
}

/** The logistic curve 1/(1 + exp(-1.7 z)) is close to Φ(z), and cheap to invert. */
const LOGISTIC = 1.7;
const toUnit = (z: number): number => 1 / (1 + Math.exp(-LOGISTIC * z));

/** E[f(Z) | Z < limit] for a standard normal Z, by a rule on (0, 1). */
function meanBelow(limit: number, { nodes, weights }: QuadratureRule, f: (z: number) => number): number {
  const top = toUnit(limit);
  let total = 0;
  let mass = 0;
  for (let n = 0; n < nodes.length; n++) {
    const unit = top * nodes[n];
    const z = Math.log(unit / (1 - unit)) / LOGISTIC;
    const weight = (weights[n] * Math.exp(-0.5 * z * z)) / (unit * (1 - unit));
    total += weight * f(z);
    mass += weight;
  }
  return total / mass;
}

/** The log κ above which nobody works. */
function participationThreshold({ points, thresholds }: Envelope): number {
  return points[0] === 0 ? thresholds[1] : Infinity;
}

export interface SolvedLine {
  readonly line: Line;
  readonly envelope: Envelope;
}

/** The mean of `variationAt` over normal log κ: apart for those who work under either budget, and for the rest. */
export function expectedVariation(
  from: SolvedLine,
  to: SolvedLine,
  mean: number,
  sd: number,
  rule: QuadratureRule,
): number {
  const at = (z: number): number => variationAt(from.line, to.line, to.envelope, mean + sd * z);
  const margin = (Math.max(participationThreshold(from.envelope), participationThreshold(to.envelope)) - mean) / sd;
  const working = normalCdf(margin);
  const ofWorkers = working > NEGLIGIBLE ? working * meanBelow(margin, rule, at) : 0;
  const isSameWithoutWork = from.line.surplus[0] === to.line.surplus[0];
  if (isSameWithoutWork || 1 - working <= NEGLIGIBLE) return ofWorkers;
  return ofWorkers + (1 - working) * meanBelow(-margin, rule, (z) => at(-z));
}

/**
 * The choices on a line when each taste gets the sum that restores its utility on another. They are found point against
 * point, as the envelope's are, so that with no change of budget the two agree exactly.
 */
export class CompensatedThresholds extends ChoiceThresholds {
  constructor(private readonly tolerance: number) {
    super();
  }

  /** Log κ less the slope from point a to point c, given the sum that restores utility at a. Positive where a is better. */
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

  solve(line: Line, before: SolvedLine, mean: number, sd: number): void {
    this.open(line);
    const { points, thresholds } = this;
    const { preferences, surplus } = line;
    const lowest = mean - TASTE_CUTOFF * sd;
    const highest = mean + TASTE_CUTOFF * sd;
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
