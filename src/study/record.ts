// Puts an estimate, and all that is needed to use or repeat it, into a fitted model.
import { resolve } from "node:path";
import { inferenceOn, inferenceOnFunction } from "../estimation/inference.js";
import type { Estimate, EstimationOptions } from "../estimation/maximum-likelihood.js";
import type { Search } from "../estimation/search.js";
import { VERSION } from "../input/version.js";
import type { ModelProblem } from "../models/model.js";
import { FIT_FORMAT, type Fit, type FittedParameter } from "./fit.js";
import { selfContained } from "./spec-file.js";
import { type Study, seedOf } from "./study.js";

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export function recordFit(
  study: Study,
  problem: ModelProblem,
  searches: readonly Search[],
  found: Estimate,
  options: EstimationOptions,
): Fit {
  const { theta } = found;
  const review = problem.review?.(found, options.errors) ?? {};
  const logLikelihood = review.logLikelihood ?? found.logLikelihood;
  const failures = [...(review.failures ?? []), ...found.failures];
  const covariance = failures.length === 0 ? (review.covariance ?? found.covariance) : undefined;
  const parameters = problem.parameters.map(
    ({ name, fixed, lower, upper }, k): FittedParameter => ({
      name,
      ...inferenceOn(theta[k], covariance?.[k][k]),
      status: fixed
        ? "fixed"
        : found.onBound.includes(k)
          ? "on_bound"
          : found.onRidge.includes(k)
            ? "on_ridge"
            : "free",
      lower: finiteOrNull(lower),
      upper: finiteOrNull(upper),
    }),
  );
  const derived = (review.derived ?? []).map(({ name, of }) => ({
    name,
    ...inferenceOnFunction(of, theta, covariance),
  }));
  const estimated = parameters.filter(({ status }) => status !== "fixed").length;
  const observations = study.sample.households;
  const fit: Fit = {
    format: FIT_FORMAT,
    version: VERSION,
    model: study.name,
    title: study.spec.value.title ?? null,
    converged: failures.length === 0,
    observations,
    log_likelihood: logLikelihood,
    aic: 2 * estimated - 2 * logLikelihood,
    bic: Math.log(observations) * estimated - 2 * logLikelihood,
    parameters,
    derived: derived.filter(({ estimate }) => Number.isFinite(estimate)),
    standard_errors: options.errors,
    covariance: covariance ?? null,
    diagnostics: {
      verdict: review.failures?.length ? "degenerate" : found.verdict,
      failures,
      warnings: [...study.tax.warnings, ...found.warnings, ...(review.warnings ?? [])],
      notes: review.notes ?? [],
      optimizer: options.optimizer,
      iterations: found.iterations,
      starts: searches.map(({ point }) => point.value),
      cross_check: found.crossCheck ?? null,
      model: review.diagnostics ?? {},
    },
    sample: { ...study.counts, notes: study.survey.notes },
    stages: problem.stages ?? {},
    seed: seedOf(study),
    data: { file: study.dataFile === undefined ? null : resolve(study.dataFile), sha256: study.survey.sha256 ?? null },
    spec: selfContained(study),
  };
  // What the caller holds is then exactly what a file would give back.
  return JSON.parse(JSON.stringify(fit));
}
