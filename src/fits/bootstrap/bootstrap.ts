// From the full sample's estimate to its replicates.

import type { EstimationOptions, ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { unitCurvature } from "../../estimation/refit.js";
import { countSingleUnitStrata, requireTwoUnits, samplingUnitsOf } from "../../estimation/sampling-units.js";
import { InputError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import { faultAt } from "../../input/place.js";
import type { DerivedQuantity, ModelProblem } from "../../models/model.js";
import { type BatchContext, runBatch } from "../../parallel/batch.js";
import { serializeStudy } from "../../specs/serialized-study.js";
import type { Study } from "../../specs/study.js";
import type { ReplicateWeights } from "../../survey/replicate-weights.js";
import type { Fit } from "../fit.js";
import { withBootstrapErrors } from "./bootstrap-record.js";
import { withReplicateErrors } from "./replicate-weights.js";
import { type Replicate, type ReplicateInput, task } from "./replicates.js";

export interface FullSample {
  readonly study: Study;
  readonly problem: ModelProblem;
  readonly found: ModelEstimate;
  readonly fit: Fit;
  readonly options: EstimationOptions;
  /** The memory that it took. */
  readonly bytes: number;
}

export function estimatesAnything({ parameters, stages = {} }: ModelProblem): boolean {
  return parameters.some(({ fixed }) => !fixed) || Object.keys(stages).length > 0;
}

/** Refuses, before any search, a bootstrap that could not succeed. */
export function requireResampling(
  { sample, spec }: Study,
  problem: ModelProblem,
  requested: number,
  segments: number,
): void {
  const { parameters, design, stages = {}, units } = problem;
  if (!units && design.weights.length !== sample.households) {
    throw new Error("The model's contributions are not households, and it does not give their units.");
  }
  requireTwoUnits(design, sample.name);
  if (design.singleCluster === "average" && countSingleUnitStrata(samplingUnitsOf(design)) > 0) {
    throw faultAt(
      spec.place.at("data", "single_cluster"),
      "The bootstrap cannot give a stratum the others' mean variance. Write center or certainty, or leave out --bootstrap.",
    );
  }
  if (!estimatesAnything(problem)) {
    throw new InputError(
      "Every parameter is fixed, so there is nothing to bootstrap. Free one, or leave out --bootstrap.",
    );
  }
  const replicates = [{ theta: parameters.map(() => -Math.PI * 1e-5), stages }];
  const bytes = JSON.stringify(
    segments > 1 ? [[{ bootstrap: { replicates } }]] : { bootstrap: { replicates } },
    null,
    2,
  ).length;
  const most = Math.floor((0.9 * LIMITS.documentBytes) / segments / bytes);
  if (requested > most) {
    throw new InputError(
      `A fitted model of at most ${LIMITS.documentBytes / 2 ** 20} MB has room for ${most.toLocaleString("en-US")} replicates of this one. Lower --bootstrap.`,
    );
  }
}

function runReplicates(full: FullSample, label: string, total: number, batch: BatchContext): Promise<Replicate[]> {
  const { study, problem, found, options, bytes } = full;
  const began = performance.now();
  const curvature = unitCurvature(problem, found.theta);
  const seconds = (performance.now() - began) / 1000; // A Hessian costs about as much as a replicate.
  const input = (destination: "threads" | "slurm"): ReplicateInput => ({
    serialized: serializeStudy(study, destination),
    parameters: problem.parameters.map((parameter, k) => ({ ...parameter, start: found.theta[k] })),
    onBound: found.onBound,
    curvature,
    maxIterations: options.maxIterations,
    panel: problem.units && { design: problem.design, units: problem.units },
  });
  return runBatch(task, { task: label, total, seconds, bytes, input }, batch);
}

const derivedOf = ({ problem, found, options }: FullSample): readonly DerivedQuantity[] =>
  problem.diagnose?.(found, options.errors).derived ?? [];

export async function replicated(full: FullSample, weights: ReplicateWeights, batch: BatchContext): Promise<Fit> {
  if (!full.fit.converged) return full.fit;
  const replicates = await runReplicates(full, "Replicate weights", weights.columns.length, batch);
  return withReplicateErrors(full.fit, replicates, weights, derivedOf(full));
}

export async function bootstrapped(full: FullSample, requested: number, batch: BatchContext): Promise<Fit> {
  const { problem, fit } = full;
  if (!fit.converged) {
    const warnings = [...fit.diagnostics.warnings, "The bootstrap was not run, since the estimate cannot be trusted."];
    return { ...fit, diagnostics: { ...fit.diagnostics, warnings } };
  }
  const { clusters, strata } = problem.design;
  const replicates = await runReplicates(full, "Bootstrap", requested, batch);
  return withBootstrapErrors(fit, replicates, {
    unit: clusters ? "cluster" : problem.units ? "person" : "household",
    stratified: strata !== undefined,
    derived: derivedOf(full),
  });
}
