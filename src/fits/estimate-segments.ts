// Estimates each segment alone. One that fails does not stop the others.
import { InputError } from "../input/errors.js";
import { type BatchContext, type BatchOptions, openBatch } from "../parallel/batch.js";
import { collectGarbageIfGrown } from "../parallel/garbage.js";
import { defaultThreads } from "../parallel/threads.js";
import { type BoundSegments, combinedCounts } from "../specs/segment-studies.js";
import { labelBySegment } from "../specs/segments.js";
import { dataIdentityOf, identityOf } from "../specs/serialized-study.js";
import type { SpecFile } from "../specs/spec-file.js";
import { type BoundSpec, type Study, selectStudy } from "../specs/study.js";
import { estimateConcurrently, withInputFindings } from "./concurrent-segments.js";
import { estimateStudy } from "./estimate-study.js";
import type { Fit } from "./fit.js";
import { joinFits, SEGMENTED } from "./segment-fits.js";
import { type SegmentWork, searchSegments } from "./segment-searches.js";

/** Bad input in some segments of a spec. `fit` holds the estimates of the others, and cannot be simulated. */
export class SegmentError extends InputError {
  constructor(
    faults: readonly string[],
    readonly fit: Fit,
  ) {
    super(faults);
  }
}

/** Each segment has its own checkpoint, so that correcting one keeps the work of the others. */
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

function hasOwnBatch({ name, spec: { value } }: Study, replicates?: number): boolean {
  const isResampled = replicates !== undefined || value.data?.replicate_weights !== undefined;
  return name !== "static" && (isResampled || (value.starts ?? 1) > 1);
}

const nameOf = ({ segment }: BoundSpec): string => segment?.name as string;

export async function estimateSegments(
  file: SpecFile,
  bound: BoundSegments,
  options: BatchOptions,
  replicates?: number,
): Promise<Fit> {
  const { survey, segments } = bound;
  const whole = openBatch(options, () => ({
    "another spec, schema or tax system": SEGMENTED,
    ...dataIdentityOf(survey),
  }));
  const choosing = segments.filter(({ name }) => name !== "static").length;
  const bootstrap = replicates === undefined ? undefined : { replicates, segments: Math.max(1, choosing) };
  const faults = new Map<string, readonly string[]>(segments.map((own) => [nameOf(own), []]));
  function recordFault(own: BoundSpec, error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    faults.set(nameOf(own), error.faults);
  }

  const work = segments.flatMap((own): SegmentWork[] => {
    try {
      const study = selectStudy(own);
      return [{ study, batch: batchFor(study, nameOf(own), whole) }];
    } catch (error) {
      recordFault(own, error);
      return [];
    }
  });
  if (whole.slurm) await searchSegments(work, whole);
  const isPlain = !whole.slurm && replicates === undefined;
  const done = isPlain ? await estimateConcurrently(work, whole.threads ?? defaultThreads()) : undefined;
  const fits = new Map<string, Fit>();
  let hasArrayFailed = false;
  for (const { study, batch } of work) {
    const submits = whole.slurm !== undefined && hasOwnBatch(study, replicates);
    try {
      // The user may have cancelled the last array, and would not want another.
      if (submits && hasArrayFailed) throw new InputError("Not submitted to Slurm, since an earlier segment failed.");
      const found = done?.get(study);
      if (!found) collectGarbageIfGrown();
      fits.set(nameOf(study), found ? withInputFindings(study, found) : await estimateStudy(study, batch, bootstrap));
    } catch (error) {
      recordFault(study, error);
      hasArrayFailed ||= submits;
    }
  }

  const messages = labelBySegment(faults);
  if (fits.size === 0) throw new InputError(messages);
  const counts = combinedCounts(
    bound,
    work.map(({ study }) => study).filter((study) => fits.has(nameOf(study))),
  );
  const fit = joinFits(file, fits, { counts, warnings: bound.warnings, faults: messages });
  if (messages.length > 0) throw new SegmentError(messages, fit);
  if (replicates !== undefined && fit.converged && fit.standard_errors !== "bootstrap") {
    throw new InputError("No segment estimates a parameter, so there is nothing to bootstrap. Leave out --bootstrap.");
  }
  return fit;
}
