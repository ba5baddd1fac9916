import { leastSquares } from "../../estimation/regression.js";
import { inverseMills } from "../../numerics/normal.js";
import { sum } from "../../numerics/statistics.js";
import { type Sample, valuesIn } from "../../survey/sample.js";
import { requireResiduals } from "../density.js";
import { indexColumns } from "../linear-index.js";
import type { Censoring } from "./censoring.js";

const ROUNDS = 8;

/**
 * Least squares, then a few rounds of the EM algorithm: each censored outcome is replaced by its expectation
 * x′β ∓ σ λ(z), and its variance σ² (1 - λ (z + λ)) is added to the residuals'.
 */
export function tobitStart(
  { index, outcome, side }: Censoring,
  sample: Sample,
  isSigmaFree: boolean,
): { coefficients: number[]; sigma: number } {
  const { rows, weights } = sample;
  const columns = indexColumns(index, rows);
  const [observed, sides] = valuesIn(rows, [outcome, side]);
  const uncensored = sides.map((at) => Number(at === 0));
  if (isSigmaFree) requireResiduals(columns, observed, uncensored, sample, index.terms[0].place);
  const expected = observed.slice();
  let { coefficients, residuals, sigma } = leastSquares(columns, expected, weights);
  for (let round = 0; round < ROUNDS && sigma > 0; round++) {
    let hidden = 0;
    for (let i = 0; i < rows.length; i++) {
      if (sides[i] === 0) continue;
      const mean = expected[i] - residuals[i];
      const z = (sides[i] * (observed[i] - mean)) / sigma;
      const mills = inverseMills(z);
      expected[i] = mean - sides[i] * sigma * mills;
      hidden += weights[i] * sigma ** 2 * (1 - mills * (z + mills));
    }
    ({ coefficients, residuals, sigma } = leastSquares(columns, expected, weights));
    sigma = Math.sqrt(sigma ** 2 + hidden / sum(weights));
  }
  return { coefficients, sigma: sigma > 0 ? sigma : 1 };
}
