// The model to draw from: a fit, or a spec whose parameters are all fixed.
import type { Table } from "apache-arrow";
import { withSettings } from "../estimation/parameters.js";
import { type Fit, thetaOf } from "../fits/fit.js";
import { reopenFit } from "../fits/reopen.js";
import { UntrustworthyFitError } from "../input/errors.js";
import { readSmallFile } from "../input/files.js";
import { listSome } from "../input/phrases.js";
import { faultAt } from "../input/place.js";
import { using } from "../models/density.js";
import type { Stages } from "../models/model.js";
import type { Spec } from "../models/registry.js";
import { stageDiagnostics } from "../models/wages/stage.js";
import type { Vector } from "../numerics/linear-algebra.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy, type Study, seedOf } from "../specs/study.js";

export interface ModelToDrawFrom {
  readonly study: Study;
  readonly theta: Vector;
  readonly stages: Stages;
  readonly warnings: readonly string[];
}

function isFit(source: string | Fit | Spec): source is string | Fit {
  if (typeof source !== "string") return "format" in source;
  return /^\s*\{.*"format"\s*:/s.test(readSmallFile(source).toString("utf8"));
}

/** The likelihood is never evaluated, so the survey's own outcomes need not be possible under the model. */
async function fixedSource(
  spec: string | Spec,
  data: string | Table | undefined,
  force?: boolean,
): Promise<ModelToDrawFrom> {
  const study = await openStudy(loadSpec(spec), { data });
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
  return { study, theta, stages, warnings: [...study.tax.warnings, ...failures, ...warnings] };
}

export async function openSource(
  source: string | Fit | Spec,
  data?: string | Table,
  force?: boolean,
): Promise<ModelToDrawFrom> {
  if (!isFit(source)) return fixedSource(source, data, force);
  const { fit, study, warnings } = await reopenFit(source, { data, force });
  return { study, theta: thetaOf(fit), stages: fit.stages, warnings };
}
