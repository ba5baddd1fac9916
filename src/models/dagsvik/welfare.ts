// Money measures. The untaxed sum that gives utility u on a line is the least that any of its points needs:
//
//     Y(u, κ) = min over points of [C(u, h; κ) - C(h)]
//
// where C(u, h; κ) is the indifference curve, which has a closed form.

import type { QuadratureRule } from "../../numerics/quadrature.js";
import { certainWelfare, type HouseholdWelfare } from "../household-welfare.js";
import type { Envelope } from "./envelope.js";
import { NEGLIGIBLE, type SolvedLine } from "./households.js";
import type { Line } from "./line.js";
import { meanBetween, type TasteDistribution, tasteCdf } from "./tastes.js";
import { surplusNeeded } from "./utility.js";

/**
 * The first points of the line's concave parts, and then its last point. Indifference curves are convex unless r < 0,
 * so the sum that a point needs has one minimum on each part.
 */
export function concaveParts(line: Line): number[] {
  const corners = [0];
  for (let k = 1; k + 1 < line.length; k++)
    if (line.preferences.interaction < 0 || !line.isConcaveAt(k)) corners.push(k);
  corners.push(line.length - 1);
  return corners;
}

/** The untaxed sum that makes the line `from`, with its `concaveParts`, as good as the line `to` at one taste. */
export function variationAt(from: Line, parts: readonly number[], to: SolvedLine, logTaste: number): number {
  const { line, envelope } = to;
  const most = from.surplus[from.length - 1];
  // Below subsistence only consumption counts.
  if (!envelope.isFeasible) return line.surplus[line.length - 1] - most;
  const taste = Math.exp(logTaste);
  const utility = envelope.utilityAt(taste, logTaste);
  const chosen = envelope.points[envelope.stepAt(logTaste)];
  const sumAt = (k: number): number =>
    surplusNeeded(from.preferences, taste, utility, from.disutility(k)) - from.surplus[k];
  let least = Infinity;
  for (let p = 1; p < parts.length; p++) {
    const first = parts[p - 1];
    const last = parts[p];
    // The search starts near the hours chosen on the other line.
    const start = Math.min(last, Math.max(first, chosen));
    let k = start;
    let sum = sumAt(k);
    for (let step = -1; step <= 1 && k === start; step += 2) {
      for (; k + step >= first && k + step <= last; k += step) {
        const next = sumAt(k + step);
        if (next > sum || (next === Infinity && step > 0)) break;
        sum = next;
      }
    }
    least = Math.min(least, sum);
    // Longer hours need more consumption than these, and the line has no more than `most`.
    if (sum + from.surplus[k] - most >= least) break;
  }
  // The inverse of utility is off by rounding, which must not turn the unaffected into winners and losers.
  return Math.abs(least) < 1e-11 * Math.abs(line.surplus[chosen]) ? 0 : least;
}

/**
 * The least and the greatest gain in consumption at equal hours, which bound the variation. Infinite unless the points
 * match.
 */
function gainBounds(before: Line, after: Line): readonly [number, number] {
  let [least, most] = [Infinity, -Infinity];
  if (before.length !== after.length) return [most, least];
  for (let k = 0; k < after.length; k++) {
    if (Math.abs(before.hours[k] - after.hours[k]) > 1e-11 * after.hours[k]) return [-Infinity, Infinity];
    least = Math.min(least, after.surplus[k] - before.surplus[k]);
    most = Math.max(most, after.surplus[k] - before.surplus[k]);
  }
  return [least, most];
}

/** The mean of `variationAt`: apart for those who work under either budget, and for the rest. */
function expectedVariation(from: SolvedLine, to: SolvedLine, tastes: TasteDistribution, rule: QuadratureRule): number {
  const parts = concaveParts(from.line);
  const at = (logTaste: number): number => variationAt(from.line, parts, to, logTaste);
  const threshold = Math.max(from.envelope.participationThreshold, to.envelope.participationThreshold);
  const margin = Math.min(tastes.high, Math.max(tastes.low, threshold));
  const working = tasteCdf(tastes, margin);
  const ofWorkers = working > NEGLIGIBLE ? working * meanBetween(tastes, tastes.low, margin, rule, at) : 0;
  if (from.line.surplus[0] === to.line.surplus[0] || 1 - working <= NEGLIGIBLE) return ofWorkers;
  return ofWorkers + (1 - working) * meanBetween(tastes, margin, tastes.high, rule, at);
}

/**
 * Welfare at one wage, given the two lines; it solves their envelopes itself. The variation exceeds t where the line
 * `after` is better than `before` with t added, which the two envelopes tell exactly.
 */
export function welfareOnLines(
  before: SolvedLine,
  after: SolvedLine,
  tastes: TasteDistribution,
  rule: QuadratureRule,
  threshold: number,
): HouseholdWelfare {
  before.line.addPointsOf(after.line);
  after.line.addPointsOf(before.line);
  const rounding = 1e-11 * Math.abs(after.line.surplus[after.line.length - 1]);
  const limit = threshold + 10 * rounding;
  const [least, most] = gainBounds(before.line, after.line);
  if (most - least <= rounding) return certainWelfare(Math.abs(least) <= rounding ? 0 : least, limit);
  before.envelope.solve(before.line);
  after.envelope.solve(after.line);
  const variation = expectedVariation(before, after, tastes, rule);
  if (!after.envelope.isFeasible || limit === Infinity) return certainWelfare(variation, limit);
  const shifted = (lumpSum: number): Envelope => {
    before.envelope.solve(before.line, lumpSum);
    return before.envelope;
  };
  return {
    variation,
    winners: least > limit ? 1 : most <= limit ? 0 : after.envelope.probabilityAbove(shifted(limit), tastes),
    losers: most < -limit ? 1 : least >= -limit ? 0 : shifted(-limit).probabilityAbove(after.envelope, tastes),
  };
}
