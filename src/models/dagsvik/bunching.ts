// How many workers the fitted model itself puts exactly on a kink. The smoothed likelihood allows for none.
import { netTaxAt, pieceAt, type TaxSchedules } from "../../budget/schedules.js";
import { combination } from "../../estimation/regression.js";
import { normalCdf } from "../../numerics/normal.js";
import { weightedMean } from "../../numerics/statistics.js";
import type { DagsvikSample } from "./bound-spec.js";
import type { NamedParameters } from "./parameters.js";
import { preferencesOf, tangentTaste } from "./utility.js";

/**
 * The mean over workers of the probability, given their wage and that they work, of stopping at the kink where that
 * probability is highest. With g₋ and g₊ the tangent log κ just below and above a kink, g₀ that at no hours, and m = X2
 * b + θ ε1, it is
 *
 *     [Φ((g₋ - m)/σ3) - Φ((g₊ - m)/σ3)] / Φ((g₀ - m)/σ3)
 *
 * Many slight kinks add up to a curve, which smoothing does well. So only each worker's largest counts.
 */
export function bunchingShare(
  households: DagsvikSample,
  schedules: TaxSchedules,
  named: NamedParameters<number>,
): number {
  const { hours, wages, subsistence, maxHours, workerWeights } = households;
  const { starts, from, rates, otherIncome } = schedules;
  const preferences = preferencesOf(named, maxHours);
  const predicted = combination(households.wageColumns, named.wage);
  const probabilities = combination(households.tasteColumns, named.taste).map((taste, i) => {
    if (hours[i] === 0) return 0;
    const mean = taste + named.control * (Math.log(wages[i]) - predicted[i]);
    const probabilityBeyond = (earnings: number, rate: number): number => {
      const surplus = earnings + otherIncome[i] - netTaxAt(schedules, i, earnings) - subsistence[i];
      if (!(surplus > 0)) return 1;
      const tangent = tangentTaste(preferences, surplus, earnings / wages[i], wages[i] * (1 - rate));
      return tangent > -Infinity ? normalCdf((tangent - mean) / named.sigmaTaste) : 0;
    };
    const first = pieceAt(schedules, i, 0);
    let [works, most] = [probabilityBeyond(0, rates[first]), 0];
    for (let k = first + 1; k < starts[i + 1] && from[k] < wages[i] * maxHours; k++) {
      const [reaches, passes] = [probabilityBeyond(from[k], rates[k - 1]), probabilityBeyond(from[k], rates[k])];
      // Past a benefit's taper the margin can be better than at the first hour.
      works = Math.max(works, reaches, passes);
      most = Math.max(most, reaches - passes);
    }
    return most > 0 ? most / works : 0;
  });
  return weightedMean(probabilities, workerWeights);
}

const MATERIAL = 0.05;

export function explainBunching(share: number): string[] {
  if (!(share > MATERIAL)) return [];
  return [
    `At these estimates ${(100 * share).toFixed(0)}% of workers would stop exactly at the largest kink of their budget. The smoothed likelihood allows for no such bunching, so the estimates may be biased, at any bandwidth, and their standard errors do not show it. Compare with "likelihood: binned".`,
  ];
}
