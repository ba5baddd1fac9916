import type { Table } from "apache-arrow";
import { requireTwoUnits } from "../estimation/covariance.js";
import { concludeSearches, DEFAULT_ESTIMATION, type EstimationOptions } from "../estimation/maximum-likelihood.js";
import { withSettings } from "../estimation/parameters.js";
import { pointAt } from "../estimation/problem.js";
import { search, startOf } from "../estimation/search.js";
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import type { ProgressListener } from "../input/progress.js";
import { defaultThreads } from "../kernel/threads.js";
import type { ModelProblem } from "../models/model.js";
import type { Spec } from "../models/registry.js";
import { errorKindOf } from "../models/spec.js";
import { positionsWhere, rowsOf } from "../survey/sample.js";
import type { Fit } from "./fit.js";
import { recordFit } from "./record.js";
import { loadSpec } from "./spec-file.js";
import { openStudy, type Study, seedOf } from "./study.js";

export interface EstimateOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** For large jobs. The default is every core; results do not depend on it. */
  readonly threads?: number;
  readonly onProgress?: ProgressListener;
}

function requireDefinedStart({ sample }: Study, problem: ModelProblem): void {
  const start = problem.parameters.map((parameter) => parameter.start);
  if (pointAt(problem, start).value > -Infinity) return;
  const { values, scores } = problem.likelihood.contributions(start);
  const read = [values, ...scores.filter((_, k) => !problem.parameters[k].fixed)];
  const bad = positionsWhere(values.length, (i) => read.some((column) => !Number.isFinite(column[i])));
  const where = values.length === sample.households ? ` (${rowsOf(sample, bad)})` : "";
  throw new InputError(
    `${sample.name}${where}: ${count(bad.length, "household has", "households have")} ${problem.whenUndefined}`,
  );
}

/** Builds the study's likelihood, earlier stages included, lends it out, and ends its threads. */
export function withProblem<Result>(
  study: Study,
  threads: number,
  use: (problem: ModelProblem, options: EstimationOptions) => Result,
): Result {
  const { value: spec, place } = study.spec;
  const problem = study.model.problem(study.sample, {
    seed: seedOf(study),
    threads,
    settle: (defaults) => withSettings(defaults, spec.parameters, place.at("parameters")),
  });
  try {
    const errors = errorKindOf(spec, problem.design);
    if (errors !== "hessian") requireTwoUnits(problem.design, study.sample.name);
    requireDefinedStart(study, problem);
    return use(problem, {
      optimizer: spec.optimizer ?? DEFAULT_ESTIMATION.optimizer,
      maxIterations: spec.max_iterations ?? DEFAULT_ESTIMATION.maxIterations,
      crossCheck: spec.cross_check ?? DEFAULT_ESTIMATION.crossCheck,
      errors,
    });
  } finally {
    problem.likelihood.close();
  }
}

/**
 * Fits a spec, given as a file or a plain object. Bad input throws an InputError. An estimate that cannot be trusted
 * does not throw: it has `converged: false`, no standard errors, and the reasons in `diagnostics.failures`.
 */
export async function estimate(
  spec: string | Spec,
  { data, threads = defaultThreads(), onProgress }: EstimateOptions = {},
): Promise<Fit> {
  const study = await openStudy(loadSpec(spec), { data });
  return withProblem(study, threads, (problem, settings) => {
    let done = 0;
    const options = { ...settings, onStep: (): void => onProgress?.({ task: "Estimating: iteration", done: ++done }) };
    const starts = Array.from({ length: study.spec.value.starts ?? 1 }, (_, n) => startOf(problem, seedOf(study), n));
    const searches = starts.map((start) => search(problem, start, options));
    return recordFit(study, problem, searches, concludeSearches(problem, searches, options), options);
  });
}
