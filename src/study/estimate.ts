import type { Table } from "apache-arrow";
import { estimateSegments } from "../fits/estimate-segments.js";
import { estimateStudy } from "../fits/estimate-study.js";
import type { Fit } from "../fits/fit.js";
import { InputError } from "../input/errors.js";
import { faultAt } from "../input/place.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { AnySpec } from "../models/registry.js";
import { type BatchOptions, openBatch } from "../parallel/batch.js";
import { defaultThreads } from "../parallel/threads.js";
import { bindSegments } from "../specs/segment-studies.js";
import { identityOf } from "../specs/serialized-study.js";
import { loadSpecFile, type SpecFile } from "../specs/spec-file.js";
import { selectStudy } from "../specs/study.js";

export interface EstimateOptions extends BatchOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** Take standard errors and intervals from this many bootstrap replicates. */
  readonly bootstrap?: number;
}

function checkOptions({ specs }: SpecFile, { bootstrap, slurm }: EstimateOptions): void {
  const { value, place } = specs[0].spec;
  const hasReplicateWeights = value.data?.replicate_weights !== undefined;
  if (bootstrap && hasReplicateWeights) {
    throw faultAt(
      place.at("data", "replicate_weights"),
      "These give the standard errors already, and allow for a design that a bootstrap would not see. Leave out --bootstrap.",
    );
  }
  const searches = specs.flatMap(({ name, spec }) => (name === "static" ? [] : (spec.value.starts ?? 1)));
  if (slurm && !bootstrap && !hasReplicateWeights && searches.length < 2 && (searches[0] ?? 1) === 1) {
    throw new InputError(
      'One search cannot be spread over Slurm\'s tasks. Add --bootstrap, give the spec several "starts", or leave out --slurm.',
    );
  }
}

/**
 * Fits a spec, given as a file or a plain object. Bad input throws an InputError; if only some segments have it, a
 * SegmentError, which holds the others' estimates. An estimate that cannot be trusted does not throw: it has
 * `converged: false`, no standard errors, and the reasons in `diagnostics.failures`.
 */
export async function estimate(spec: string | AnySpec, options: EstimateOptions = {}): Promise<Fit> {
  const { data, bootstrap, ...batchOptions } = options;
  requireWholeNumber("bootstrap", bootstrap, 2);
  requireWholeNumber("threads", options.threads, 1);
  const file = loadSpecFile(spec);
  checkOptions(file, options);
  const { threads = defaultThreads(), onProgress } = options;
  const bound = await bindSegments(file, { data, readsReplicateWeights: true, threads, onProgress });
  if (bound.segments[0].segment) return estimateSegments(file, bound, batchOptions, bootstrap);
  const study = selectStudy(bound.segments[0]);
  const batch = openBatch(batchOptions, () => identityOf(study));
  return estimateStudy(study, batch, bootstrap ? { replicates: bootstrap, segments: 1 } : undefined);
}
