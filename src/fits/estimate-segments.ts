// Estimates each segment alone. One that fails does not stop the others.
import { InputError } from "../input/errors.js";
import { type BatchContext, type BatchOptions, openBatch } from "../parallel/batch.js";
import { type BoundSegments, combinedCounts } from "../specs/segment-studies.js";
import { labelBySegment } from "../specs/segments.js";
import { dataIdentityOf, identityOf } from "../specs/serialized-study.js";
import type { SpecFile } from "../specs/spec-file.js";
import { type Study, selectStudy } from "../specs/study.js";
import { estimateStudy } from "./estimate-study.js";
import type { Fit } from "./fit.js";
import { joinFits, SEGMENTED } from "./segment-fits.js";

/** Bad input in some segments of a spec. `fit` holds the estimates of the others, and cannot be simulated. */
export class SegmentError extends InputError {
  constructor(
    faults: readonly string[],
    readonly fit: Fit,
  ) {
    super(faults);
  }
}

/** Each segment has its own checkpoint, so that mending one keeps the work of the others. */
function batchFor(
  study: Study,
  name: string,
  { checkpoint, onProgress, onNotice, ...rest }: BatchContext,
): BatchContext {
  return {
    ...rest,
    checkpoint: checkpoint?.nested(identityOf(study)),
    onNotice: onNotice && ((message) => onNotice(`${name}: ${message}`)),
    onProgress: onProgress && ((progress) => onProgress({ ...progress, task: `${name}: ${progress.task}` })),
  };
}

export async function estimateSegments(
  file: SpecFile,
  bound: BoundSegments,
  options: BatchOptions,
  replicates?: number,
): Promise<Fit> {
  const { survey, segments } = bound;
  const batch = openBatch(options, () => ({
    "another spec, schema or tax system": SEGMENTED,
    ...dataIdentityOf(survey),
  }));
  const choosing = segments.filter(({ name }) => name !== "static").length;
  const bootstrap = replicates === undefined ? undefined : { replicates, segments: Math.max(1, choosing) };
  const fits = new Map<string, Fit>();
  const faults = new Map<string, readonly string[]>();
  const studies: Study[] = [];
  for (const own of segments) {
    const name = own.segment?.name as string;
    // After a task was cancelled or Slurm refused a job, submitting the next segment's would be unwelcome.
    if (batch.slurm && fits.size < faults.size) {
      faults.set(name, ["Not submitted to Slurm, since an earlier segment failed."]);
      continue;
    }
    try {
      const study = selectStudy(own);
      fits.set(name, await estimateStudy(study, batchFor(study, name, batch), bootstrap));
      faults.set(name, []);
      studies.push(study);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(name, error.faults);
    }
  }
  const messages = labelBySegment(faults);
  if (fits.size === 0) throw new InputError(messages);
  const fit = joinFits(file, fits, {
    counts: combinedCounts(bound, studies),
    warnings: bound.warnings,
    faults: messages,
  });
  if (messages.length > 0) throw new SegmentError(messages, fit);
  if (replicates !== undefined && fit.converged && fit.standard_errors !== "bootstrap") {
    throw new InputError("No segment estimates a parameter, so there is nothing to bootstrap. Leave out --bootstrap.");
  }
  return fit;
}
