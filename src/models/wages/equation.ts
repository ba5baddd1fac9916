// Estimates the equation of log wage from which wages are imputed.
import type { ErrorKind } from "../../estimation/covariance.js";
import { maximizeLikelihood } from "../../estimation/maximum-likelihood.js";
import { freeParameter } from "../../estimation/parameters.js";
import { leastSquares } from "../../estimation/regression.js";
import { requireTwoUnits } from "../../estimation/sampling-units.js";
import { and, divide, select, subtract } from "../../formula/algebra.js";
import { parameter } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import { faultAt } from "../../input/place.js";
import { countObservations, countWhere } from "../../survey/design.js";
import type { Sample } from "../../survey/sample.js";
import { densityProblem, logNormalDensity, using } from "../density.js";
import { countsOf, requireBothGroups } from "../heckman/equations.js";
import { heckmanProblem } from "../heckman/problem.js";
import { equationColumns, requireOutcomeError } from "../heckman/second-step.js";
import { indexParameters } from "../linear-index.js";
import type { ModelProblem, ProblemContext } from "../model.js";
import { resultsOf } from "../results.js";
import { firstStageOf, type ImputedWorker } from "./first-stage.js";
import type { Imputation } from "./imputation.js";
import { type WageEquation, wageEquationsIn } from "./stage.js";

/** A normal regression among those whose wage is seen. */
function leastSquaresProblem(imputation: Imputation, sample: Sample, threads: number): ModelProblem {
  const { outcome, outcomeIndex: index } = imputation;
  const { x, y, seen, weights } = equationColumns(imputation, sample);
  const start = leastSquares(
    x,
    y,
    weights.map((weight, i) => weight * seen[i]),
  );
  const sigma = parameter("sigma");
  const formula = select(imputation.seen, logNormalDensity(divide(subtract(outcome, index.formula), sigma), sigma), 0);
  const parameters = [...indexParameters(index, start.coefficients), freeParameter("sigma", start.sigma || 1, 0)];
  return { ...densityProblem(formula, [...index.coefficients, sigma], parameters, sample, threads), whenUndefined: "" };
}

function problemOf(imputation: Imputation, sample: Sample, context: ProblemContext): ModelProblem {
  const { method } = imputation;
  if (method === "least-squares") return leastSquaresProblem(imputation, sample, context.threads);
  requireBothGroups(imputation, sample, ', or write "method: least-squares"');
  return heckmanProblem(imputation, method, sample, { ...context, applyUserSettings: (defaults) => [...defaults] });
}

export function estimateWageEquation(
  whose: ImputedWorker,
  imputation: Imputation,
  sample: Sample,
  context: ProblemContext,
  errors: ErrorKind,
): WageEquation {
  if (context.stages) return wageEquationsIn(context.stages)[whose.worker];
  const { selected, seen } = countsOf(imputation, sample);
  const terms = imputation.outcomeIndex.terms.length;
  if (seen <= terms) {
    throw faultAt(
      imputation.place,
      `Only ${count(seen, "worker has", "workers have")} a wage in ${sample.name}, too few for an equation of ${count(terms, "term")}. Check "hours", "wage" and data.where.`,
    );
  }
  requireOutcomeError(imputation, sample);
  if (errors !== "hessian") requireTwoUnits(sample, sample.name);
  const [replaced] = countWhere(sample, [and(imputation.isImputed, imputation.seen)]);
  const observations = countObservations(sample);
  return using(problemOf(imputation, sample, context), (problem) => {
    const found = maximizeLikelihood(problem, { errors });
    const { diagnosed, logLikelihood, failures, parameters, derived } = resultsOf(problem, found, errors);
    if (failures.length === 0) context.onFirstStage?.(firstStageOf(whose, imputation.outcomeIndex, problem, found));
    return {
      method: imputation.method,
      converged: failures.length === 0,
      observations,
      wages_seen: seen,
      imputed: {
        non_workers: observations - selected,
        workers_without_wage: selected - seen,
        workers_with_wage: replaced,
      },
      log_likelihood: logLikelihood,
      parameters,
      derived,
      standard_errors: errors,
      failures,
      warnings: [...found.warnings, ...(diagnosed.warnings ?? [])],
    };
  });
}
