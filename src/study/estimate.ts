import type { Table } from "apache-arrow";
import { concludeSearches } from "../estimation/maximum-likelihood.js";
import { bootstrapped, replicated, requireResampling } from "../fits/bootstrap/bootstrap.js";
import { checkReplicateWeights } from "../fits/bootstrap/replicate-weights.js";
import type { Fit } from "../fits/fit.js";
import { recordFit } from "../fits/record.js";
import { resumable, searchesOf } from "../fits/searches.js";
import { InputError } from "../input/errors.js";
import { faultAt } from "../input/place.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Spec } from "../models/registry.js";
import { type BatchOptions, openBatch } from "../parallel/batch.js";
import { defaultThreads } from "../parallel/threads.js";
import { studyWarnings } from "../specs/input-checks.js";
import { openProblem } from "../specs/problem.js";
import { identityOf } from "../specs/serialized-study.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy, replicateWeightsOf } from "../specs/study.js";

export interface EstimateOptions extends BatchOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** Take standard errors and intervals from this many bootstrap replicates. */
  readonly bootstrap?: number;
}

/**
 * Fits a spec, given as a file or a plain object. Bad input throws an InputError. An estimate that cannot be trusted
 * does not throw: it has `converged: false`, no standard errors, and the reasons in `diagnostics.failures`.
 */
export async function estimate(spec: string | Spec, { data, bootstrap, ...rest }: EstimateOptions = {}): Promise<Fit> {
  requireWholeNumber("bootstrap", bootstrap, 2);
  const loaded = loadSpec(spec);
  const hasReplicates = loaded.spec.value.data?.replicate_weights !== undefined;
  if (bootstrap && hasReplicates) {
    throw faultAt(
      loaded.spec.place.at("data", "replicate_weights"),
      "These give the standard errors already, and allow for a design that a bootstrap would not see. Leave out --bootstrap.",
    );
  }
  if (rest.slurm && bootstrap === undefined && !hasReplicates && (loaded.spec.value.starts ?? 1) === 1) {
    throw new InputError(
      'One search cannot be spread over Slurm\'s tasks. Add --bootstrap, give the spec several "starts", or leave out --slurm.',
    );
  }
  const study = await openStudy(loaded, { data, readsReplicateWeights: true });
  const replicateWeights = replicateWeightsOf(study);
  const doubts = [...studyWarnings(study), ...(replicateWeights ? checkReplicateWeights(study, replicateWeights) : [])];
  const batch = openBatch(rest, () => identityOf(study));
  const bytesBefore = process.memoryUsage.rss();
  const { problem, options: settings } = openProblem(study, batch.threads ?? defaultThreads());
  try {
    if (bootstrap) requireResampling(study, problem, bootstrap);
    let done = 0;
    const onStep = (): void => batch.onProgress?.({ task: "Estimating: iteration", done: ++done });
    const options = { ...settings, onStep };
    const searches = await searchesOf(study, problem, options, batch);
    const found = concludeSearches(resumable(problem, "verdict", batch.checkpoint), searches, options);
    batch.checkpoint?.saveAtEndOfStage();
    const fit = recordFit(study, problem, searches, found, options, doubts);
    const full = { study, problem, found, fit, options, bytes: process.memoryUsage.rss() - bytesBefore };
    if (replicateWeights) return await replicated(full, replicateWeights, batch);
    return bootstrap ? await bootstrapped(full, bootstrap, batch) : fit;
  } finally {
    problem.likelihood.close();
  }
}
