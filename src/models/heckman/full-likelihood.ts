import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Point, Problem } from "../../estimation/problem.js";
import { parameter } from "../../formula/graph.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import type { Sample } from "../../survey/sample.js";
import { densityProblem, using } from "../density.js";
import { indexParameters } from "../linear-index.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { systematicSubsample } from "../subsample.js";
import { type Equations, logLikelihoodOf, RHO_BOUND } from "./equations.js";
import { competingPeaks, maximaFrom, rhoOf } from "./peaks.js";
import { equationColumns, roughProbit, secondStep } from "./second-step.js";
import { within } from "./two-step.js";

/** Heckman's two steps, with ρ kept well inside its bounds. */
function startsOf(equations: Equations, sample: Sample): Parameter[] {
  const columns = equationColumns(equations, sample);
  const { beta, gamma, lambda, sigma } = secondStep(columns, roughProbit(columns));
  return [
    ...indexParameters(equations.outcomeIndex, beta),
    ...indexParameters(equations.selectionIndex, gamma),
    freeParameter("sigma", sigma, 0),
    freeParameter("rho", within(0.8, lambda / sigma), -RHO_BOUND, RHO_BOUND),
  ];
}

function diagnosticsOf({ theta, onBound, verdict }: ModelEstimate, maxima: readonly Point[]): ModelDiagnostics {
  const remedy = 'Compare with "method: two-step".';
  const rho = rhoOf(theta);
  const others = maxima.filter((maximum) => verdict === "converged" && Math.abs(rhoOf(maximum.theta) - rho) > 0.02);
  const warnings = others.map(
    (maximum) =>
      `The likelihood has another maximum, of ${maximum.value.toFixed(2)} at rho = ${rhoOf(maximum.theta).toPrecision(3)}. The errors may be far from normal, as those of wages are before taking logs. ${remedy}`,
  );
  if (onBound.includes(theta.length - 1) && Math.abs(rho) === RHO_BOUND) {
    warnings.push(
      `With rho at ${Math.sign(rho)}, the outcome's error alone decides who is selected. The exclusion restriction may be weak, or the errors far from normal. ${remedy}`,
    );
  }
  return { warnings, derived: [{ name: "lambda", of: (at: Vector) => rhoOf(at) * at[at.length - 2] }] };
}

/** The search begins at the highest maximum along ρ, unless the spec gives ρ a start or a value. */
export function fullProblem(
  equations: Equations,
  sample: Sample,
  { threads, applyUserSettings }: ProblemContext,
): Omit<ModelProblem, "whenUndefined"> {
  const [sigma, rho] = [parameter("sigma"), parameter("rho")];
  const nodes = [...equations.outcomeIndex.coefficients, ...equations.selectionIndex.coefficients, sigma, rho];
  const formula = logLikelihoodOf(equations, sigma, rho);
  const few = systematicSubsample(sample);
  const defaults = startsOf(equations, few);
  const parameters = applyUserSettings(defaults);
  const problemOn = (households: Sample): Problem => densityProblem(formula, nodes, parameters, households, threads);

  const lastStart = (start: number): number =>
    rhoOf(applyUserSettings(defaults.with(-1, { ...defaults[nodes.length - 1], start })).map((own) => own.start));
  const isRhoOpen = lastStart(-RHO_BOUND) !== lastStart(RHO_BOUND);
  const peaks = isRhoOpen ? using(problemOn(few), competingPeaks) : [];
  const problem = problemOn(sample);
  const maxima = peaks.length > 0 ? maximaFrom(problem, peaks) : [];
  return {
    ...problem,
    parameters: maxima.length > 1 ? parameters.map((own, k) => ({ ...own, start: maxima[0].theta[k] })) : parameters,
    diagnose: (estimate) => diagnosticsOf(estimate, maxima),
  };
}
