// Heckman's two-step estimator, as a criterion whose maximum is the estimate. Whatever searches, judges or resamples a
// likelihood then serves it too, and only the covariance and the reported log-likelihood are its own.
import type { ErrorKind } from "../../estimation/covariance.js";
import { type ModelEstimate, maximizeLikelihood } from "../../estimation/maximum-likelihood.js";
import { freeParameter } from "../../estimation/parameters.js";
import { add, divide, log, multiply, select, subtract } from "../../formula/algebra.js";
import { apply, type Node, parameter, substitute } from "../../formula/graph.js";
import { dot, submatrix, type Vector } from "../../numerics/linear-algebra.js";
import { type Sample, valuesIn } from "../../survey/sample.js";
import { densityProblem, using } from "../density.js";
import { indexParameters } from "../linear-index.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { type Equations, logLikelihoodOf, probitTerm, RHO_BOUND } from "./equations.js";
import { type EquationColumns, equationColumns, roughProbit, type SecondStep, secondStep } from "./second-step.js";
import { twoStepCovariance, twoStepInfluence } from "./two-step-covariance.js";

/** θ ends in sigma and lambda. */
export function impliedRho(theta: Vector): number {
  return theta[theta.length - 1] / theta[theta.length - 2];
}

export const within = (bound: number, value: number): number => Math.min(bound, Math.max(-bound, value));

/** The formula with β and γ at their estimates. */
function atEstimates({ outcomeIndex, selectionIndex }: Equations, { beta, gamma }: SecondStep, formula: Node): Node {
  const values = [...beta, ...gamma];
  const nodes = [...outcomeIndex.coefficients, ...selectionIndex.coefficients];
  return substitute([formula], new Map(nodes.map((node, k) => [node, values[k]])))[0];
}

/** If the probit cannot be trusted, its start is kept, from which the criterion's own search finds the same fault. */
function firstStep(equations: Equations, columns: EquationColumns, sample: Sample, threads: number): Vector {
  const { selectionIndex: index } = equations;
  const start = roughProbit(columns);
  const { theta, verdict } = using(
    densityProblem(probitTerm(equations), index.coefficients, indexParameters(index, start), sample, threads),
    (problem) => maximizeLikelihood(problem),
  );
  return verdict === "converged" ? theta : start;
}

/** Three separate parts: the probit, least squares on the first step's λ, and one whose maximum is at Heckman's σ. */
function criterionOf(equations: Equations, step: SecondStep, sigma: Node, lambda: Node): Node {
  const { outcome, outcomeIndex, selectionIndex, seen } = equations;
  const index = atEstimates(equations, step, selectionIndex.formula);
  const mills = apply("inverseMills", index);
  const residual = subtract(outcome, add(outcomeIndex.formula, multiply(lambda, mills)));
  const found = subtract(
    outcome,
    add(atEstimates(equations, step, outcomeIndex.formula), multiply(step.lambda, mills)),
  );
  const variance = add(multiply(found, found), multiply(step.lambda ** 2, mills, add(mills, index)));
  const squares = add(divide(multiply(residual, residual), step.sigma ** 2), divide(variance, multiply(sigma, sigma)));
  return add(probitTerm(equations), select(seen, subtract(multiply(-0.5, squares), log(sigma)), 0));
}

export function twoStepProblem(
  equations: Equations,
  sample: Sample,
  { threads, applyUserSettings }: ProblemContext,
): Omit<ModelProblem, "whenUndefined"> {
  const { outcomeIndex, selectionIndex } = equations;
  const columns = equationColumns(equations, sample);
  const step = secondStep(columns, firstStep(equations, columns, sample, threads));
  const [sigma, lambda] = [parameter("sigma"), parameter("lambda")];
  const nodes = [...outcomeIndex.coefficients, ...selectionIndex.coefficients, sigma, lambda];
  const parameters = applyUserSettings([
    ...indexParameters(outcomeIndex, step.beta),
    ...indexParameters(selectionIndex, step.gamma),
    freeParameter("sigma", step.sigma, 0),
    freeParameter("lambda", step.lambda),
  ]);

  // Where each parameter stands among β, lambda, γ and σ.
  const k = step.beta.length;
  const order = nodes.map((_, j) => (j < k ? j : j + 1 < nodes.length ? j + 1 : k));

  function influence(): Float64Array[] | undefined {
    const found = twoStepInfluence(columns, step);
    return found && order.map((j) => found[j]);
  }

  function diagnose({ verdict }: ModelEstimate, errors: ErrorKind): ModelDiagnostics {
    const rho = step.lambda / step.sigma;
    const full = atEstimates(equations, step, logLikelihoodOf(equations, step.sigma, within(RHO_BOUND, rho)));
    const logLikelihood = dot(sample.weights, valuesIn(sample.rows, [full])[0]);
    if (verdict !== "converged") return { logLikelihood };
    const found = twoStepCovariance(columns, step, sample, errors);
    const outside = `rho is on its bound of ${Math.sign(rho)}: the two steps imply ${rho.toPrecision(3)}, which no correlation can be. It has no standard error. The exclusion restriction may be weak, or the errors far from normal.`;
    return {
      logLikelihood,
      covariance: found && submatrix(found, order),
      failures: found ? [] : ["The terms of one step are too nearly collinear for standard errors. Remove one."],
      warnings: Math.abs(rho) >= 1 ? [outside] : [],
      derived: [{ name: "rho", of: (theta) => within(1, impliedRho(theta)) }],
      notes: [
        "Two-step estimates: lambda is the coefficient of the inverse Mills ratio, and the standard errors allow for the first step. The log-likelihood is not a maximum, so it cannot serve in a likelihood-ratio test.",
      ],
    };
  }

  return {
    ...densityProblem(criterionOf(equations, step, sigma, lambda), nodes, parameters, sample, threads),
    diagnose,
    influence,
  };
}
