// The two steps solve three sets of equations, with x̃ = (x, λ), b = (β, lambda) and r the probit's generalized residual:
//
//     Σ w x̃ e = 0        Σ w z r = 0        Σ w (e² + lambda² δ - σ²) = 0
//
// The covariance is B M B′, where M is the variance of these sums and B carries them to the estimates.
import { type ErrorKind, varianceOfScores } from "../../estimation/covariance.js";
import { along, crossProducts } from "../../estimation/information.js";
import { combination } from "../../estimation/regression.js";
import {
  dot,
  invertPositive,
  product,
  type Rows,
  symmetrized,
  transpose,
  type Vector,
} from "../../numerics/linear-algebra.js";
import { inverseMills } from "../../numerics/normal.js";
import type { Design } from "../../survey/sample.js";
import type { EquationColumns, SecondStep } from "./second-step.js";

const zeros = (length: number): number[] => new Array<number>(length).fill(0);

/** Σ w f(i) column[i], for each of the columns. */
function totals(columns: readonly Float64Array[], weights: Float64Array, f: (i: number) => number): number[] {
  const factors = weights.map((weight, i) => weight * f(i));
  return columns.map((column) => dot(column, factors));
}

/** λ″ and λ‴, which are the third and fourth cumulants of v among the selected. */
function cumulants({ index, mills, deltas }: SecondStep, i: number): [third: number, fourth: number] {
  const third = deltas[i] * (index[i] + 2 * mills[i]) - mills[i];
  return [third, 2 * deltas[i] * (1 - deltas[i]) - third * (index[i] + 2 * mills[i])];
}

/** M if the errors are normal, as Heckman has it: Var e = σ² - lambda² δ. An implied |ρ| above 1 counts as 1. */
function normalVariance({ x, z, seen, weights }: EquationColumns, step: SecondStep, information: Rows): Rows {
  const { lambda, sigma, mills, deltas } = step;
  const regressors = [...x, mills];
  const variances = deltas.map((delta) => Math.max(sigma ** 2, lambda ** 2) - lambda ** 2 * delta);
  const skews = totals(regressors, weights, (i) => lambda ** 3 * cumulants(step, i)[0]);
  const [squares] = totals([seen], weights, (i) => lambda ** 4 * cumulants(step, i)[1] + 2 * variances[i] ** 2);
  const own = crossProducts(
    regressors,
    variances.map((variance, i) => weights[i] * variance),
  );
  return [
    ...own.map((row, k) => [...row, ...zeros(z.length), skews[k]]),
    ...information.map((row) => [...zeros(regressors.length), ...row, 0]),
    [...skews, ...zeros(z.length), squares],
  ];
}

/** B, the probit's information, and the households' terms of the sums. Undefined if either step's regressors are collinear. */
function linearized(
  { x, z, selected, seen, weights }: EquationColumns,
  step: SecondStep,
  errors: ErrorKind,
): { bread: Rows; information: Rows; terms(): Float64Array[] } | undefined {
  const { lambda, sigma, index, mills, deltas, residuals } = step;
  const regressors = [...x, mills];
  const size = regressors.length + z.length + 1;
  const generalized = index.map((value, i) => (selected[i] ? inverseMills(value) : -inverseMills(-value)));
  const information = crossProducts(
    z,
    generalized.map((r, i) => weights[i] * r * (r + index[i])),
  );
  const [probitInverse, inverse] = [information, crossProducts(regressors, weights)].map(invertPositive);
  if (!probitInverse || !inverse) return undefined;

  // Terms in e have mean zero if the model is right. Heckman's formula leaves them out, and the sandwich keeps them.
  const e = (i: number): number => (errors === "hessian" ? 0 : residuals[i]);
  const ofGamma = probitInverse.map((row) => [...zeros(regressors.length), ...row, 0]);
  const movedByGamma = (slopes: Vector, own: number): number[] => along(ofGamma, slopes, size).with(own, 1);
  const normalEquations = regressors.map((column, k) =>
    movedByGamma(
      totals(z, weights, (i) => deltas[i] * (lambda * column[i] - (column === mills ? e(i) : 0))),
      k,
    ),
  );
  const ofCoefficients = product(inverse, normalEquations);
  const varianceEquation = movedByGamma(
    totals(z, weights, (i) => 2 * lambda * deltas[i] * e(i) - lambda ** 2 * cumulants(step, i)[0]),
    size - 1,
  );
  const scale = 2 * sigma * dot(weights, seen);
  const ofSigma = along(
    [varianceEquation, ofCoefficients[x.length]],
    [1 / scale, (2 * lambda * dot(weights, deltas)) / scale],
    size,
  );

  return {
    bread: [...ofCoefficients, ...ofGamma, ofSigma],
    information,
    terms: () => [
      ...regressors.map((column) => column.map((value, i) => value * residuals[i])),
      ...z.map((column) => column.map((value, i) => value * generalized[i])),
      seen.map((isSeen, i) => isSeen * (residuals[i] ** 2 + lambda ** 2 * deltas[i] - sigma ** 2)),
    ],
  };
}

/** In the order β, lambda, γ, σ; undefined if the regressors of either step are collinear. */
export function twoStepCovariance(
  columns: EquationColumns,
  step: SecondStep,
  design: Design,
  errors: ErrorKind,
): Rows | undefined {
  const parts = linearized(columns, step, errors);
  if (!parts) return undefined;
  const { bread, information, terms } = parts;
  const meat = errors === "hessian" ? normalVariance(columns, step, information) : varianceOfScores(terms(), design);
  return symmetrized(product(product(bread, meat), transpose(bread)));
}

/** Each household's influence on the estimates, in the same order. */
export function twoStepInfluence(columns: EquationColumns, step: SecondStep): Float64Array[] | undefined {
  const parts = linearized(columns, step, "robust");
  const terms = parts?.terms() ?? [];
  return parts?.bread.map((row) => combination(terms, row));
}
