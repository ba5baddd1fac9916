// Puts an estimate, and all that is needed to use or repeat it, into a fitted model.

import { resolve } from "node:path";
import type { EstimationOptions } from "../estimation/maximum-likelihood.js";
import { designNotes } from "../estimation/sampling-units.js";
import { namedInputAt } from "../input/named-inputs.js";
import { count } from "../input/phrases.js";
import { VERSION } from "../input/version.js";
import type { ModelProblem } from "../models/model.js";
import { resultsOf } from "../models/results.js";
import { stageDiagnostics } from "../models/wages/stage.js";
import { selfContained } from "../specs/spec-file.js";
import { type Study, seedOf } from "../specs/study.js";
import { countObservations } from "../survey/design.js";
import type { Fit } from "./fit.js";
import type { PeakChoice } from "./peaks.js";
import type { TwoStageErrors } from "./two-stage.js";

const FIRST_STAGE_NOTE = "Wages are imputed, and the standard errors count the wage equation's sampling error.";

/** What a fit says of its survey and spec. */
export function sourcesOf(study: Study): Pick<Fit, "sample" | "data" | "spec"> {
  const { dataFile, survey, counts } = study;
  const file = dataFile === undefined || namedInputAt(dataFile) ? null : resolve(dataFile);
  return {
    sample: { ...counts, notes: survey.notes },
    data: { file, sha256: survey.sha256 ?? null },
    spec: selfContained(study),
  };
}

export function recordFit(
  study: Study,
  problem: ModelProblem,
  { found, starts, peaks, notes }: PeakChoice,
  options: EstimationOptions,
  inputWarnings: readonly string[],
  twoStage?: TwoStageErrors,
): Fit {
  const earlier = stageDiagnostics(problem.stages);
  const { diagnosed, logLikelihood, failures, covariance, parameters, derived } = resultsOf(
    problem,
    { ...found, covariance: twoStage?.covariance ?? found.covariance },
    options.errors,
    earlier.failures,
  );
  const firstStage = covariance && twoStage?.firstStage;
  const estimated = parameters.filter(({ status }) => status !== "fixed").length;
  const observations = countObservations(study.sample);
  const isTooSmall = failures.length > 0 && observations < 5 * estimated;
  const small = `The sample has only ${count(observations, "observation")} for ${count(estimated, "parameter")}, which may be why the estimate fails. Loosen data.where, or estimate fewer.`;
  const { sample, data, spec } = sourcesOf(study);
  const fit: Fit = {
    format: study.name === "static" ? 2 : 1,
    version: VERSION,
    model: study.name,
    title: study.spec.value.title ?? null,
    converged: failures.length === 0,
    observations,
    log_likelihood: logLikelihood,
    aic: 2 * estimated - 2 * logLikelihood,
    bic: Math.log(observations) * estimated - 2 * logLikelihood,
    parameters,
    derived,
    standard_errors: firstStage && options.errors === "hessian" ? "robust" : options.errors,
    covariance: covariance ?? null,
    diagnostics: {
      verdict: earlier.failures.length > 0 || diagnosed.failures?.length ? "degenerate" : found.verdict,
      failures,
      warnings: [
        ...inputWarnings,
        ...(isTooSmall ? [small] : []),
        ...earlier.warnings,
        ...found.warnings,
        ...(twoStage?.warnings ?? []),
        ...(diagnosed.warnings ?? []),
      ],
      notes: [
        ...(diagnosed.notes ?? []),
        ...notes,
        ...(firstStage ? [FIRST_STAGE_NOTE] : []),
        ...designNotes(problem.design),
      ],
      optimizer: found.optimizer,
      iterations: found.iterations,
      starts: [...starts],
      peaks,
      cross_check: found.crossCheck ?? null,
      model: diagnosed.diagnostics ?? {},
    },
    sample,
    stages: problem.stages ?? {},
    first_stage_errors: firstStage,
    seed: seedOf(study),
    data,
    spec,
  };
  // What the caller holds is then exactly what a file would give back.
  return JSON.parse(JSON.stringify(fit));
}
