// The joint distribution of wages and tastes, in each of the three settings of the paper's section 4.
import { type Budget, choosers } from "../../budget/budget.js";
import { combination } from "../../estimation/regression.js";
import type { WageSetting } from "../behavior.js";
import type { DagsvikSample } from "./bound-spec.js";
import { type NamedParameters, tasteSd } from "./parameters.js";

/**
 * With u and v independent standard normal: log W = log wage + wageSd · u, and log κ = taste + loading · u + tasteSd ·
 * v.
 */
export interface WageTasteDistribution {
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
  const unlinked = { tastes, loading: 0, tasteSd: tasteSd(named) };
  if (setting === "given") return { ...unlinked, wages: (budget) => choosers(budget)[0].wages, wageSd: 0 };
  const predicted = predictedWages(households, named);
  const independent = { ...unlinked, wages: (): Float64Array => predicted, wageSd: named.sigmaWage };
  if (setting === "independent") return independent;
  return { ...independent, loading: named.control * named.sigmaWage, tasteSd: named.sigmaTaste };
}

/** About the largest ρ in the probabilities Φ(a + ρu) of working more than some hours. */
export function wageSteepness(named: NamedParameters<number>, setting: WageSetting): number {
  const { sigmaWage, sigmaTaste, control, consumptionPower } = named;
  const [link, sd] = setting === "realized" ? [control, sigmaTaste] : [0, tasteSd(named)];
  return (sigmaWage * Math.max(Math.abs(1 - link), Math.abs(consumptionPower - link))) / sd;
}
