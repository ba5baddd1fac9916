// The model to draw from: a fit, or a spec whose parameters are all fixed.
import type { Table } from "apache-arrow";
import { withSettings } from "../estimation/parameters.js";
import { type Fit, thetaOf } from "../fits/fit.js";
import { fitFrom } from "../fits/fit-file.js";
import { type ReopenRequest, reopenFit } from "../fits/reopen.js";
import { splitFit } from "../fits/segment-fits.js";
import { quoteName } from "../formula/parse.js";
import { decodeText } from "../input/encoding.js";
import { UntrustworthyFitError } from "../input/errors.js";
import { readSmallFile } from "../input/files.js";
import { listSome } from "../input/phrases.js";
import { faultAt } from "../input/place.js";
import { using } from "../models/density.js";
import type { Stages } from "../models/model.js";
import type { AnySpec } from "../models/registry.js";
import { stageDiagnostics } from "../models/wages/stage.js";
import type { Vector } from "../numerics/linear-algebra.js";
import { openStudies } from "../specs/segment-studies.js";
import { mapSegments, whereWithin } from "../specs/segments.js";
import { loadSpecFile } from "../specs/spec-file.js";
import { type Study, seedOf, wordsIn } from "../specs/study.js";

export interface ModelToDrawFrom {
  /** The segment's name, or null in a spec without segments. */
  readonly name: string | null;
  /** A segment's study selects its units by `data.where`. */
  readonly study: Study;
  readonly theta: Vector;
  readonly stages: Stages;
  readonly warnings: readonly string[];
}

function isFit(source: string | Fit | AnySpec): source is string | Fit {
  if (typeof source !== "string") return "format" in source;
  return /^\s*\{.*"format"\s*:/s.test(decodeText(readSmallFile(source)));
}

function withoutSegment(study: Study): Study {
  const {
    segment,
    spec: { value, place },
  } = study;
  if (!segment) return study;
  const data = { ...value.data, where: whereWithin(segment, value.data?.where) };
  return { ...study, segment: undefined, spec: { value: { ...value, data }, place } };
}

/** The likelihood is never evaluated, so the survey's own outcomes need not be possible under the model. */
function fixedSource(study: Study, force?: boolean): ModelToDrawFrom {
  const place = study.spec.place.at("parameters");
  const problem = study.model.problem(study.sample, {
    seed: seedOf(study),
    threads: 1,
    applyUserSettings: (defaults) => withSettings(defaults, study.spec.value.parameters, place),
  });
  const { parameters, stages = {} } = using(problem, (built) => built);
  const free = parameters.filter(({ fixed }) => !fixed).map(({ name }) => name);
  if (free.length > 0) {
    throw faultAt(
      place,
      `Not fixed: ${listSome(free, 40)}. Give each {fixed: value}, or run "laborlab estimate" and name the file that it writes.`,
    );
  }
  const { failures, warnings } = stageDiagnostics(stages);
  if (failures.length > 0 && !force)
    throw new UntrustworthyFitError([...failures, "Mend the spec, or go on regardless with --force."].join("\n"));
  const theta = parameters.map(({ start }) => start);
  return {
    name: study.segment?.name ?? null,
    study: withoutSegment(study),
    theta,
    stages,
    warnings: [...study.tax.warnings, ...failures, ...warnings],
  };
}

async function fittedSegments(whole: Fit, request: ReopenRequest): Promise<ModelToDrawFrom[]> {
  const formulas = wordsIn(whole.spec).map(quoteName);
  const sources: ModelToDrawFrom[] = [];
  for (const { name, fit } of splitFit(whole)) {
    // A segment is refused, and warned of, with the whole fit.
    const own = { ...fit, converged: whole.converged, diagnostics: whole.diagnostics };
    const { study, warnings } = await reopenFit(own, { ...request, formulas, survey: sources[0]?.study.survey });
    sources.push({ name, study, theta: thetaOf(fit), stages: fit.stages, warnings });
  }
  return sources;
}

/** One for each segment. */
export async function openSources(
  source: string | Fit | AnySpec,
  data?: string | Table,
  force?: boolean,
): Promise<ModelToDrawFrom[]> {
  if (!isFit(source)) {
    const { studies, warnings } = await openStudies(loadSpecFile(source), { data });
    return mapSegments(studies, (study) => {
      const own = fixedSource(study, force);
      return { ...own, warnings: [...warnings, ...own.warnings] };
    });
  }
  const whole = fitFrom(source);
  if (whole.segments) return fittedSegments(whole, { data, force });
  const { fit, study, warnings } = await reopenFit(source, { data, force });
  return [{ name: null, study, theta: thetaOf(fit), stages: fit.stages, warnings }];
}
