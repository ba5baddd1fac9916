// The joint distribution of wages and tastes, in each of the three settings of the paper's section 4.
import { type Budget, choosers } from "../../budget/budget.js";
import { combination } from "../../estimation/regression.js";
import { normalPdf, normalQuantile } from "../../numerics/normal.js";
import { gaussHermite } from "../../numerics/quadrature.js";
import type { Resolution, WageSetting } from "../behavior.js";
import type { DagsvikSample } from "./bound-spec.js";
import { type NamedParameters, tasteSd } from "./parameters.js";

/** Tastes further from their mean, in standard deviations, are not told apart. */
export const TASTE_CUTOFF = 6.5;
/** A probability below this is left out. */
export const NEGLIGIBLE = 1e-12;

/** With u and v independent standard normal: log W = log wage + wageSd · u, and log κ = taste + loading · u + tasteSd · v. */
export interface WageTasteDistribution {
  readonly households: DagsvikSample;
  /** Each household's wage at u = 0, before a scenario's factor. */
  wages(budget: Budget): Float64Array;
  readonly tastes: Float64Array;
  readonly wageSd: number;
  readonly loading: number;
  readonly tasteSd: number;
}

/** exp(X1 γ), the median wage. */
export function predictedWages({ wageColumns }: DagsvikSample, named: NamedParameters<number>): Float64Array {
  return combination(wageColumns, named.wage).map(Math.exp);
}

export function wageTasteDistribution(
  households: DagsvikSample,
  named: NamedParameters<number>,
  setting: WageSetting,
): WageTasteDistribution {
  const tastes = combination(households.tasteColumns, named.taste);
  const unlinked = { households, tastes, loading: 0, tasteSd: tasteSd(named) };
  if (setting === "given") return { ...unlinked, wages: (budget) => choosers(budget)[0].wages, wageSd: 0 };
  const predicted = predictedWages(households, named);
  const independent = { ...unlinked, wages: (): Float64Array => predicted, wageSd: named.sigmaWage };
  if (setting === "independent") return independent;
  return { ...independent, loading: named.control * named.sigmaWage, tasteSd: named.sigmaTaste };
}

/** Values of u, and which of them each household takes in each of several passes over the sample. */
export interface WageRule {
  readonly nodes: Float64Array;
  /** By pass. They sum to one. */
  readonly weights: Float64Array;
  nodeOf(pass: number, household: number): number;
}

const STRATA = 64;
/** The mean of u in each of the equally likely strata. */
const STRATUM_MEANS = Float64Array.from({ length: STRATA }, (_, k) => {
  const densityAt = (edge: number): number => normalPdf(normalQuantile(edge / STRATA));
  return STRATA * (densityAt(k) - densityAt(k + 1));
});
/** A coarse rule has at least this many pairs of a household and a wage. */
const COARSE_PAIRS = 700;

/**
 * Fine: Hermite nodes. They integrate a probability such as Φ(a + ρu) with an error of about (ρ²/(1 + ρ²))ⁿ, so there are
 * more where the wage decides much and tastes little. Coarse: as few as one wage each, dealt evenly among households,
 * so that only means over many households are close.
 */
export function wageRule(
  distribution: WageTasteDistribution,
  consumptionPower: number,
  resolution: Resolution,
): WageRule {
  const { wageSd, loading, tasteSd, tastes } = distribution;
  if (wageSd > 0 && resolution === "coarse") {
    const passes = Math.min(STRATA, 2 ** Math.max(0, Math.ceil(Math.log2(COARSE_PAIRS / tastes.length))));
    return {
      nodes: STRATUM_MEANS,
      weights: new Float64Array(passes).fill(1 / passes),
      // A stride near the golden section of the strata spreads every run of households over them.
      nodeOf: (pass, household) => (39 * household + (pass * STRATA) / passes) % STRATA,
    };
  }
  const steepness = Math.max(Math.abs(wageSd - loading), Math.abs(consumptionPower * wageSd - loading)) / tasteSd;
  const needed = Math.ceil(Math.log(1e5) / Math.log1p(1 / steepness ** 2));
  return { ...gaussHermite(wageSd === 0 ? 1 : Math.min(64, Math.max(12, needed))), nodeOf: (pass) => pass };
}
