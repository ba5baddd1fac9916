// Social welfare as the equally distributed equivalent of households' welfare.
import { ascendingOrder, sum, weightedMean } from "../../numerics/statistics.js";

export const RANK_WEIGHTS = ["gini", "aaberge"] as const;
export type RankWeights = (typeof RANK_WEIGHTS)[number];

/** An aversion to inequality, or weights by rank. */
export type WelfareCriterion = { readonly aversion: number } | { readonly ranks: RankWeights };

/** `aversion 1`, `gini ranks` */
export function criterionName(criterion: WelfareCriterion): string {
  return "ranks" in criterion ? `${criterion.ranks} ranks` : `aversion ${criterion.aversion}`;
}

/** The integrals from 0 to u of the weights 2(1 - u) and -log u. */
const CUMULATIVE_WEIGHT: Readonly<Record<RankWeights, (u: number) => number>> = {
  gini: (u) => u * (2 - u),
  aaberge: (u) => (u > 0 ? u * (1 - Math.log(u)) : 0),
};

function rankWeightedMean(values: Float64Array, weights: Float64Array, ranks: RankWeights): number {
  const cumulative = CUMULATIVE_WEIGHT[ranks];
  const total = sum(weights);
  let [below, reached, mean] = [0, 0, 0];
  for (const i of ascendingOrder(values)) {
    below += weights[i];
    const next = cumulative(below / total);
    mean += values[i] * (next - reached);
    reached = next;
  }
  return mean;
}

/** (mean of y^(1-e))^(1/(1-e)), which is the geometric mean at e = 1. NaN unless every y is above zero. */
function powerMean(values: Float64Array, weights: Float64Array, aversion: number): number {
  // Over the least value, no power overflows however great the aversion.
  const least = values.reduce((a, b) => Math.min(a, b));
  if (!(least > 0)) return Number.NaN;
  const logs = values.map((value) => Math.log(value / least));
  const power = 1 - aversion;
  if (Math.abs(power) < 1e-7) return least * Math.exp(weightedMean(logs, weights));
  const powers = logs.map((log) => Math.exp(power * log));
  return least * weightedMean(powers, weights) ** (1 / power);
}

export function socialWelfare(values: Float64Array, weights: Float64Array, criterion: WelfareCriterion): number {
  if ("ranks" in criterion) return rankWeightedMean(values, weights, criterion.ranks);
  return criterion.aversion === 0 ? weightedMean(values, weights) : powerMean(values, weights, criterion.aversion);
}

/** Efficiency and equality: the mean of households' welfare, and its Gini coefficient. */
export interface WelfareSpread {
  readonly mean: number;
  readonly gini: number | null;
}

export function welfareSpread(values: Float64Array, weights: Float64Array): WelfareSpread {
  const mean = weightedMean(values, weights);
  return { mean, gini: mean > 0 ? 1 - rankWeightedMean(values, weights, "gini") / mean : null };
}
