// Wages and tastes, given the observed job.
//
// A worker keeps the observed wage. Inside a segment, log κ = g(h) by the first-order condition. At a kink or a jump,
// log κ is normal on the interval for which those hours are the global optimum. A non-worker's wage has the density
// f(W) P(h = 0 | W), and at each wage log κ is normal above the threshold of participation.
import type { Budget } from "../../budget/budget.js";
import { netTaxAt } from "../../budget/schedules.js";
import { normalCdf } from "../../numerics/normal.js";
import { runsOf } from "../../survey/sample.js";
import type { DagsvikSample } from "./bound-spec.js";
import { type Bundle, bestOnSegments, surplusSegments } from "./exact-choice.js";
import { type DagsvikHouseholds, NEGLIGIBLE, type WageType } from "./households.js";
import { cachedSchedules } from "./line-builders.js";
import { type TasteDistribution, truncatedTastes } from "./tastes.js";
import { tangentTaste } from "./utility.js";

/** Hours that differ by less than this share are the same. */
const SAME_HOURS = 1e-7;

/** Tells whether a bundle is worker i's observed job, and not one just across a jump from it. */
export function observedJobTest(sample: DagsvikSample, budget: Budget, i: number): (bundle: Bundle) => boolean {
  const { schedules } = cachedSchedules(budget, sample.maxHours);
  const earnings = schedules.wages[i] * sample.hours[i];
  const own = earnings + schedules.otherIncome[i] - netTaxAt(schedules, i, earnings) - sample.subsistence[i];
  return ({ hours, surplus }) =>
    Math.abs(hours - sample.hours[i]) <= SAME_HOURS * sample.hours[i] &&
    Math.abs(surplus - own) <= 10 * SAME_HOURS * (earnings + Math.abs(own));
}

/** The mean of worker i's log κ, given the wage alone. */
export function meanTasteAtWage({ sample, distribution }: DagsvikHouseholds, survey: Budget, i: number): number {
  const { tastes, loading, wageSd } = distribution;
  if (loading === 0) return tastes[i];
  return tastes[i] + (loading * Math.log(sample.wages[i] / distribution.wages(survey)[i])) / wageSd;
}

/** A kink is sought among the tastes within so many standard deviations of their mean. */
const SEARCH_RANGE = 20;
const BISECTIONS = 36;

/** Worker i's log κ: a number at a tangency. Undefined if no taste makes the observed hours the global optimum. */
export function workerTaste(
  households: DagsvikHouseholds,
  survey: Budget,
  i: number,
): number | TasteDistribution | undefined {
  const { sample, preferences, distribution } = households;
  const hours = sample.hours[i];
  const segments = surplusSegments(sample, survey, i);
  const isObserved = observedJobTest(sample, survey, i);
  const choiceAt = (logTaste: number): Bundle => bestOnSegments(preferences, segments, logTaste);
  const inside = segments.find(({ from, to }) => from < hours * (1 - SAME_HOURS) && to > hours * (1 + SAME_HOURS));
  if (inside) {
    const logTaste = tangentTaste(preferences, inside.intercept + inside.netWage * hours, hours, inside.netWage);
    return Number.isFinite(logTaste) && isObserved(choiceAt(logTaste)) ? logTaste : undefined;
  }
  const [mean, sd] = [meanTasteAtWage(households, survey, i), distribution.tasteSd];
  /** Hours fall as κ rises. This brackets the log κ at which they stop being `long`. */
  function lastTaste(isLong: (bundle: Bundle) => boolean): readonly [number, number] {
    let [low, high] = [mean - SEARCH_RANGE * sd, mean + SEARCH_RANGE * sd];
    for (let n = 0; n < BISECTIONS; n++) {
      const middle = (low + high) / 2;
      if (isLong(choiceAt(middle))) low = middle;
      else high = middle;
    }
    return [low, high];
  }
  const [, from] = lastTaste((bundle) => bundle.hours > hours && !isObserved(bundle));
  const [to] = lastTaste((bundle) => bundle.hours > hours || isObserved(bundle));
  return from < to && isObserved(choiceAt((from + to) / 2)) ? truncatedTastes(mean, sd, from, to) : undefined;
}

/** By household: none for a worker, or for a non-worker who would work at every taste. */
export function nonWorkerTypes(households: DagsvikHouseholds, survey: Budget): WageType[][] {
  const { hours } = households.sample;
  const { line, envelope } = households.newSolvedLine();
  const types = Array.from(hours, (): WageType[] => []);
  for (const [from, to] of runsOf(hours.length, households.cells)) {
    const lines = households.linesByWage(survey, from, to);
    for (let i = from; i < to; i++) {
      if (hours[i] > 0) continue;
      const joint = households.typesOf(i).map(({ node, probability, tastes: { mean, sd } }) => {
        lines.build(line, node, i);
        envelope.solve(line);
        const threshold = envelope.participationThreshold;
        return { node, mean, sd, threshold, probability: probability * normalCdf((mean - threshold) / sd) };
      });
      const total = joint.reduce((sum, { probability }) => sum + probability, 0);
      if (!(total > 1e-200)) continue;
      const likely = joint.filter(({ probability }) => probability > NEGLIGIBLE * total);
      const kept = likely.reduce((sum, { probability }) => sum + probability, 0);
      types[i] = likely.map(({ node, mean, sd, threshold, probability }) => ({
        node,
        probability: probability / kept,
        tastes: truncatedTastes(mean, sd, threshold),
      }));
    }
  }
  return types;
}
