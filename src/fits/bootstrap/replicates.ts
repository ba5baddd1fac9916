// One replicate, of the bootstrap or of replicate weights: reweight, run every stage again, and search from the full sample's estimate.

import { clampTo, type Parameter, withSettings } from "../../estimation/parameters.js";
import { type Refit, refit } from "../../estimation/refit.js";
import { resampler, reweighted, withWeights } from "../../estimation/resample.js";
import { InputError, MemoryError, UntrustworthyFitError } from "../../input/errors.js";
import type { ModelProblem, Stages } from "../../models/model.js";
import { stageDiagnostics } from "../../models/wages/stage.js";
import type { Rows, Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import type { BatchTask, UnitRunner } from "../../parallel/batch-task.js";
import { openSerializedStudy, type SerializedStudy } from "../../specs/serialized-study.js";
import { replicateWeightsOf, type Study, seedOf } from "../../specs/study.js";
import { type Design, gather, type Sample } from "../../survey/sample.js";

/** What the replicates take from the full sample's estimate. */
export interface ReplicateInput {
  readonly serialized: SerializedStudy;
  /** They start at their estimates. */
  readonly parameters: readonly Parameter[];
  readonly onBound: readonly number[];
  readonly curvature: Rows;
  readonly maxIterations: number;
  /** Where the likelihood's units are not households: their design, and the one to which each household belongs. */
  readonly panel?: { readonly design: Design; readonly units: Int32Array };
}

export type FailureReason = Extract<Refit, { failure: unknown }>["failure"] | "earlier_stage";

export type Replicate =
  | { readonly theta: Vector; readonly stages: Stages }
  | { readonly failure: FailureReason; readonly parameters: readonly number[]; readonly message?: string };

/**
 * With wages imputed afresh, the full sample's estimate may give some household zero probability. The start then moves
 * these shares of the way to the model's own: no further than needed, since a far start can lead to a lower optimum.
 */
const FALLBACK_SHARES = [0, 0.1, 0.3, 1];

function problemOn(
  sample: Sample,
  study: Study,
  input: ReplicateInput,
  threads: number,
  fallbackShare: number,
): ModelProblem {
  const { parameters, onBound } = input;
  const { value: spec, place } = study.spec;
  // A fixed value may come from the data, as a named utility's scales do. It gives the others their meaning, so it stays.
  const withWarmStart = (own: Parameter): Parameter => {
    const full = parameters.find(({ name }) => name === own.name);
    if (!full || full.fixed) return full ?? own;
    const share = onBound.includes(parameters.indexOf(full)) ? 0 : fallbackShare;
    return { ...own, start: clampTo(own, full.start + share * (own.start - full.start)) };
  };
  return study.model.problem(sample, {
    seed: seedOf(study),
    threads,
    applyUserSettings: (defaults) => withSettings(defaults, spec.parameters, place.at("parameters")).map(withWarmStart),
    keepsStarts: true,
  });
}

function estimateOn(
  sample: Sample,
  study: Study,
  input: ReplicateInput,
  threads: number,
  fallbackShare: number,
): Replicate {
  const problem = problemOn(sample, study, input, threads, fallbackShare);
  try {
    const [message] = stageDiagnostics(problem.stages).failures;
    if (message) return { failure: "earlier_stage", parameters: [], message };
    const absent = input.parameters.flatMap(({ name }, k) => (problem.parameters[k]?.name === name ? [] : [k]));
    if (absent.length > 0) return { failure: "inestimable", parameters: absent.slice(0, 1) };
    const parameters = problem.parameters.map((own, k) => (input.onBound.includes(k) ? { ...own, fixed: true } : own));
    const found = refit({ ...problem, parameters }, input.curvature, input.maxIterations);
    return "theta" in found ? { theta: found.theta, stages: problem.stages ?? {} } : found;
  } finally {
    problem.likelihood.close();
  }
}

function replicateSamples(study: Study, { panel }: ReplicateInput): (replicate: number) => Sample {
  const whole = { ...study.sample, name: "the resample" };
  const given = replicateWeightsOf(study);
  // Households with no weight stay in, so that every household keeps its simulation draws in every replicate.
  if (given) return (replicate) => withWeights(whole, given.weightsIn(replicate));
  const draw = resampler(panel?.design ?? whole);
  return (replicate) => {
    const factors = draw(randomStream(seedOf(study), "bootstrap", replicate));
    return reweighted(whole, panel ? gather(factors, panel.units) : factors);
  };
}

export const task: BatchTask<ReplicateInput, Replicate> = {
  module: "fits/bootstrap/replicates.js",
  unit: "replicate",
  async open(input, { threads }): Promise<UnitRunner<Replicate>> {
    const study = await openSerializedStudy(input.serialized, { readsReplicateWeights: true });
    const sampleOf = replicateSamples(study, input);
    return {
      run(replicate: number): Replicate {
        const sample = sampleOf(replicate);
        try {
          for (const fallbackShare of FALLBACK_SHARES) {
            const found = estimateOn(sample, study, input, threads, fallbackShare);
            if (!("failure" in found && found.failure === "undefined")) return found;
          }
          return { failure: "undefined", parameters: [] };
        } catch (error) {
          if (error instanceof MemoryError) throw error;
          if (!(error instanceof InputError || error instanceof UntrustworthyFitError)) throw error;
          return { failure: "earlier_stage", parameters: [], message: error.message.split("\n")[0] };
        }
      },
    };
  },
};
