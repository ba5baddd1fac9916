// The joint distribution of wages and tastes, in each of the three settings of the paper's section 4.
import { type Budget, choosers } from "../../budget/budget.js";
import { combination } from "../../estimation/regression.js";
import { gaussHermite, type QuadratureRule } from "../../numerics/quadrature.js";
import type { Resolution, WageSetting } from "../../simulation/behavior.js";
import type { Line } from "./line.js";
import { type Roles, tasteSd } from "./parameters.js";
import { schedulesAt } from "./schedules.js";
import type { Households } from "./structure.js";

/** Tastes further from their mean, in standard deviations, are not told apart. */
export const FURTHEST = 6.5;
/** A chance below this is left out. */
export const NEGLIGIBLE = 1e-12;

/** With u and v independent standard normal: log W = log wage + wageSd · u, and log κ = taste + loading · u + tasteSd · v. */
export interface Market {
  readonly households: Households;
  /** Each household's wage at u = 0, before a scenario's factor. */
  wages(budget: Budget): Float64Array;
  readonly tastes: Float64Array;
  readonly wageSd: number;
  readonly loading: number;
  readonly tasteSd: number;
}

/** exp(X1 γ), the median wage. */
export function predictedWages({ wageColumns }: Households, roles: Roles<number>): Float64Array {
  return combination(wageColumns, roles.wage).map(Math.exp);
}

export function marketOf(households: Households, roles: Roles<number>, setting: WageSetting): Market {
  const tastes = combination(households.tasteColumns, roles.taste);
  const unlinked = { households, tastes, loading: 0, tasteSd: tasteSd(roles) };
  if (setting === "given") return { ...unlinked, wages: (budget) => choosers(budget)[0].wages, wageSd: 0 };
  const predicted = predictedWages(households, roles);
  const independent = { ...unlinked, wages: (): Float64Array => predicted, wageSd: roles.sigmaWage };
  if (setting === "independent") return independent;
  return { ...independent, loading: roles.control * roles.sigmaWage, tasteSd: roles.sigmaTaste };
}

/**
 * Nodes for u. A chance such as Φ(a + ρu) is integrated by n Hermite nodes with an error of about (ρ²/(1 + ρ²))ⁿ, so
 * there are more where the wage decides much and tastes little.
 */
export function wageNodes({ wageSd, loading, tasteSd }: Market, power: number, resolution: Resolution): QuadratureRule {
  if (wageSd === 0) return gaussHermite(1);
  if (resolution === "coarse") return gaussHermite(3);
  const steepness = Math.max(Math.abs(wageSd - loading), Math.abs(power * wageSd - loading)) / tasteSd;
  const needed = Math.log(1e5) / Math.log1p(1 / steepness ** 2);
  return gaussHermite(Math.min(64, Math.max(12, Math.ceil(needed))));
}

/** Makes `line` the budget line of the i-th household of a run, at its wage. */
export type Tracer = (line: Line, i: number) => void;

/** For the run of households from `from` on, with these wages before the budget's factors. */
export function tracerOf(
  { maxHours, subsistence }: Households,
  budget: Budget,
  from: number,
  wages: Float64Array,
): Tracer {
  const { schedules, first } = schedulesAt(budget, maxHours, from, wages);
  const factors = budget.wageFactors?.[choosers(budget)[0].name];
  return (line, i) =>
    line.trace(schedules, first + i, wages[i] * (factors ? factors[from + i] : 1), subsistence[from + i]);
}
