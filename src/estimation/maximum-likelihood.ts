import { type Rows, step, type Vector } from "../numerics/linear-algebra.js";
import { type ErrorKind, sandwich } from "./covariance.js";
import { examine, type Optimum } from "./optimum.js";
import { clampTo } from "./parameters.js";
import { indicesWhere, type Problem } from "./problem.js";
import { findRidge } from "./ridge.js";
import { samplingUnitsOf } from "./sampling-units.js";
import { type Search, type SearchOptions, search } from "./search.js";
import { searchFromSubsample } from "./subsample-search.js";
import { explainBound, explainFailure, explainRidge, type Verdict } from "./verdict.js";

export interface EstimationOptions extends SearchOptions {
  readonly errors: ErrorKind;
  /** Whether the other optimizer must confirm the optimum. */
  readonly crossCheck: boolean;
}

export interface ModelEstimate {
  readonly theta: Vector;
  readonly logLikelihood: number;
  /** Zero for parameters that are fixed or on a bound; absent unless the verdict is `converged`. */
  readonly covariance?: Rows;
  /** (-H)⁻¹, likewise. */
  readonly inverseHessian?: Rows;
  readonly onBound: readonly number[];
  readonly onRidge: readonly number[];
  readonly verdict: Verdict;
  readonly failures: readonly string[];
  readonly warnings: readonly string[];
  readonly optimizer: SearchOptions["optimizer"];
  readonly iterations: number;
  /** The log-likelihood at which the other optimizer ended. */
  readonly crossCheck?: number;
}

/** The other optimizer's search, from half a standard error off in the direction that moves all parameters up. */
function crossCheckSearch(problem: Problem, { point }: Optimum, inverse: Rows, options: SearchOptions): Search {
  const inverseErrors = inverse.map((row, k) => (row[k] > 0 ? 1 / Math.sqrt(row[k]) : 0));
  const move = inverse.map((row) => row.reduce((sum, value, k) => sum + value * inverseErrors[k], 0));
  const length = Math.sqrt(move.reduce((sum, value, k) => sum + value * inverseErrors[k], 0));
  const start = step(point.theta, 0.5 / length, move).map((value, k) => clampTo(problem.parameters[k], value));
  return search(problem, start, { ...options, optimizer: options.optimizer === "lbfgs" ? "bfgs" : "lbfgs" });
}

function explainFewClusters(problem: Problem, free: number): string[] {
  const clusters = problem.design.clusters ? samplingUnitsOf(problem.design).strata.length : Infinity;
  if (clusters >= Math.max(30, free + 1)) return [];
  return [
    `With only ${clusters} clusters for ${free} parameters, clustered standard errors tend to be too small. Cluster more finely if the design allows it.`,
  ];
}

/** With this many observations for each parameter, a linear logit is not probed for a ridge. */
const LARGE_FOR_A_LINEAR_LOGIT = 100;

/** Judges the point at which a search ended, and gives standard errors only if it can be trusted. */
export function concludeSearch(problem: Problem, best: Search, options: EstimationOptions): ModelEstimate {
  const { parameters, likelihood, design } = problem;
  const optimum = examine(problem, best);
  const { point, free, failures, inverseHessian } = optimum;
  const onBound = indicesWhere(parameters, ({ fixed }, k) => !fixed && !free.includes(k));
  const warnings = onBound.map((k) => explainBound(parameters[k], point.theta[k]));
  const optimizer: ModelEstimate["optimizer"] = best.inverseHessian
    ? "newton"
    : options.optimizer === "lbfgs"
      ? "lbfgs"
      : "bfgs";
  const found = { theta: point.theta, logLikelihood: point.value, onBound, optimizer, iterations: best.iterations };
  if (!inverseHessian) {
    const explained = failures.map((failure) => explainFailure(failure, parameters, best));
    return { ...found, onRidge: [], verdict: failures[0].kind, failures: explained, warnings };
  }

  const second =
    options.crossCheck && free.length > 0 ? crossCheckSearch(problem, optimum, inverseHessian, options) : undefined;
  if (second && second.point.value > point.value + 0.01) return concludeSearch(problem, second, options);
  if (second && second.point.value < point.value - 0.01) {
    warnings.push('The second optimizer did not get back to this optimum, so it is not confirmed. Try "starts: 10".');
  }
  const isParabola = optimizer === "newton" && design.weights.length >= LARGE_FOR_A_LINEAR_LOGIT * free.length;
  const ridge = isParabola ? undefined : findRidge(problem, point, inverseHessian, free);
  if (ridge) warnings.push(explainRidge(ridge, parameters));
  return {
    ...found,
    covariance:
      options.errors === "hessian"
        ? inverseHessian
        : sandwich(inverseHessian, likelihood.contributions(point.theta).scores, design),
    inverseHessian,
    onRidge: ridge?.parameters ?? [],
    verdict: "converged",
    failures: [],
    warnings: [...warnings, ...explainFewClusters(problem, free.length)],
    crossCheck: second?.point.value,
  };
}

export const DEFAULT_ESTIMATION: EstimationOptions = {
  optimizer: "newton",
  maxIterations: 2000,
  errors: "hessian",
  crossCheck: false,
};

/** One search from the parameters' starts, and its verdict: all that a first stage needs. */
export function maximizeLikelihood(problem: Problem, settings: Partial<EstimationOptions> = {}): ModelEstimate {
  const options = { ...DEFAULT_ESTIMATION, ...settings };
  const start = problem.parameters.map((parameter) => parameter.start);
  return concludeSearch(problem, searchFromSubsample(problem, start, options), options);
}
