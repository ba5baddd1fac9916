// Heckman's regression: E(y | selected) = x′β + ρσ λ(z′γ), with λ the inverse Mills ratio.
import { combination, leastSquares, probit } from "../../estimation/regression.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { inverseMills } from "../../numerics/normal.js";
import { weightedMean } from "../../numerics/statistics.js";
import { type Sample, valuesIn } from "../../survey/sample.js";
import { requireResiduals } from "../density.js";
import { indexColumns } from "../linear-index.js";
import { systematicSubsample } from "../subsample.js";
import type { Equations } from "./equations.js";

export interface EquationColumns {
  /** These two are 0 where the outcome is not seen. */
  readonly y: Float64Array;
  readonly x: readonly Float64Array[];
  readonly z: readonly Float64Array[];
  readonly selected: Float64Array;
  readonly seen: Float64Array;
  readonly weights: Float64Array;
}

export interface SecondStep {
  readonly gamma: Vector;
  readonly beta: Vector;
  /** The coefficient of the inverse Mills ratio, which estimates ρσ. */
  readonly lambda: number;
  /** σ² is the mean of e² + lambda² δ among those seen. */
  readonly sigma: number;
  /** By household: z′γ; and, 0 where no outcome is seen, λ, δ = λ (λ + z′γ) and the residual e. */
  readonly index: Float64Array;
  readonly mills: Float64Array;
  readonly deltas: Float64Array;
  readonly residuals: Float64Array;
}

export function equationColumns(equations: Equations, { rows, weights }: Sample): EquationColumns {
  const [outcome, selected, seen] = valuesIn(rows, [equations.outcome, equations.selected.value, equations.seen]);
  const [y, ...x] = [outcome, ...indexColumns(equations.outcomeIndex, rows)];
  for (const column of [y, ...x]) for (let i = 0; i < seen.length; i++) if (!seen[i]) column[i] = 0;
  return { y, x, z: indexColumns(equations.selectionIndex, rows), selected, seen, weights };
}

export function requireOutcomeError(equations: Equations, sample: Sample): void {
  const { x, y, seen } = equationColumns(equations, systematicSubsample(sample));
  requireResiduals(x, y, seen, sample, equations.outcomeIndex.terms[0].place);
}

export function roughProbit({ z, selected, weights }: EquationColumns): number[] {
  return probit(z, selected, weights);
}

export function secondStep({ y, x, z, seen, weights }: EquationColumns, gamma: Vector): SecondStep {
  const index = combination(z, gamma);
  const mills = index.map((value, i) => seen[i] * inverseMills(value));
  const deltas = mills.map((ratio, i) => ratio * (ratio + index[i]));
  const counted = weights.map((weight, i) => weight * seen[i]);
  const { coefficients, residuals, sigma: spread } = leastSquares([...x, mills], y, counted);
  const lambda = coefficients[x.length];
  const sigma = Math.sqrt(spread ** 2 + lambda ** 2 * weightedMean(deltas, counted)) || 1;
  return { gamma, beta: coefficients.slice(0, -1), lambda, sigma, index, mills, deltas, residuals };
}
