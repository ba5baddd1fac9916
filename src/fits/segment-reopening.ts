// Joins each segment of a fitted model to the one survey again.
import { InputError } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import type { LaborSpec } from "../models/workers.js";
import { openStudies, type SegmentStudies } from "../specs/segment-studies.js";
import { checkSpecFile, selfContained } from "../specs/spec-file.js";
import type { Study, StudyRequest } from "../specs/study.js";
import type { Fit } from "./fit.js";
import { type SegmentFit, splitFit } from "./segment-fits.js";

export interface FittedSegment extends SegmentFit {
  readonly study: Study;
}

export interface FittedSegments extends Omit<SegmentStudies, "studies"> {
  /** Those that have units in this survey. A fit without segments has one, whose name is null. */
  readonly segments: readonly FittedSegment[];
}

/** A segment that was empty when the fit was made has no estimate, and needs none if nobody in it chooses. */
function fitOfUnestimated(whole: Fit, label: string, study: Study): Fit {
  const { workers = {} } = study.spec.value as Partial<LaborSpec>;
  if (study.name !== "static" || Object.values(workers).some((worker) => worker.impute_wage)) {
    throw new InputError(
      `The segment "${study.segment?.name}" has units in ${study.survey.name}, but no estimate in ${label}. Estimate the spec again, on data in which it has some.`,
    );
  }
  const { segments: _, ...shared } = whole;
  const empty = { observations: 0, log_likelihood: 0, aic: 0, bic: 0, parameters: [], derived: [], covariance: [] };
  return { ...shared, ...empty, model: study.name, spec: selfContained(study) };
}

/** `label` is how messages call the fit. The survey is read once, and all the studies share it. */
export async function openFitSegments(whole: Fit, label: string, request: StudyRequest): Promise<FittedSegments> {
  const file = checkSpecFile({ value: whole.spec, place: namedPlace(`${label}: spec`) }, ".");
  const specs = file.specs.map((spec) => ({ ...spec, dataFile: whole.data.file ?? undefined }));
  const { studies, ...rest } = await openStudies({ ...file, specs }, { ...request, isEstimated: true });
  const fits = splitFit(whole);
  const segments = studies.map((study) => {
    const name = study.segment?.name ?? null;
    return { name, fit: fits.find((own) => own.name === name)?.fit ?? fitOfUnestimated(whole, label, study), study };
  });
  return { ...rest, segments };
}
