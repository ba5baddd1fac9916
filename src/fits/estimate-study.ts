// One model's estimate, from the checks of its input to its replicates.

import { type ProgressListener, reportingTo } from "../input/progress.js";
import type { FirstStage } from "../models/wages/first-stage.js";
import type { BatchContext } from "../parallel/batch.js";
import { defaultThreads } from "../parallel/threads.js";
import { studyWarnings } from "../specs/input-checks.js";
import { openProblem } from "../specs/problem.js";
import { replicateWeightsOf, type Study } from "../specs/study.js";
import { warningsOf } from "../tax/tax-system.js";
import { bootstrapped, estimatesAnything, replicated, requireResampling } from "./bootstrap/bootstrap.js";
import { checkReplicateWeights } from "./bootstrap/replicate-weights.js";
import type { Fit } from "./fit.js";
import { recordFit } from "./record.js";
import { findPeak } from "./searches.js";
import { twoStageBiasWarnings, twoStageErrors } from "./two-stage.js";

export interface BootstrapRequest {
  readonly replicates: number;
  /** How many segments share the size limit of one fitted model. */
  readonly segments: number;
}

export const inputWarningsOf = (study: Study): string[] => [...warningsOf(study.tax), ...studyWarnings(study)];

/** Tells the listener of each iteration. */
export function iterationReporter(onProgress: ProgressListener | undefined): () => void {
  let done = 0;
  return () => onProgress?.({ task: "Estimating: iteration", done: ++done });
}

export async function estimateStudy(study: Study, batch: BatchContext, bootstrap?: BootstrapRequest): Promise<Fit> {
  const warnings = inputWarningsOf(study);
  const bytesBefore = process.memoryUsage.rss();
  const threads = batch.threads ?? defaultThreads();
  const firstStages: FirstStage[] = [];
  const { problem, options: settings } = reportingTo(batch.onProgress, () =>
    openProblem(study, threads, (stage) => firstStages.push(stage)),
  );
  try {
    const isEstimated = estimatesAnything(problem);
    const replicateWeights = isEstimated ? replicateWeightsOf(study) : undefined;
    if (replicateWeights) warnings.push(...checkReplicateWeights(study, replicateWeights));
    const isBootstrapped = bootstrap && (isEstimated || !study.segment);
    if (isBootstrapped) requireResampling(study, problem, bootstrap.replicates, bootstrap.segments);
    const options = { ...settings, onStep: iterationReporter(batch.onProgress) };
    const choice = await findPeak(study, problem, options, batch);
    const { found } = choice;
    batch.checkpoint?.saveAtEndOfStage();
    warnings.push(...twoStageBiasWarnings(problem, firstStages));
    // Replicates estimate every stage again.
    const isStacked = firstStages.length > 0 && !replicateWeights && !isBootstrapped;
    const twoStage = isStacked ? twoStageErrors({ study, problem, found, threads }, firstStages) : undefined;
    const fit = recordFit(study, problem, choice, options, warnings, twoStage);
    const full = { study, problem, found, fit, options, bytes: process.memoryUsage.rss() - bytesBefore };
    if (replicateWeights) return await replicated(full, replicateWeights, batch);
    return isBootstrapped ? await bootstrapped(full, bootstrap.replicates, batch) : fit;
  } finally {
    problem.likelihood.close();
  }
}
