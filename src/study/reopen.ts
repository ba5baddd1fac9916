// Joins a fitted model to a survey again: its own, or another.
import { existsSync } from "node:fs";
import { InputError, UntrustworthyFitError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { namedPlace } from "../input/place.js";
import type { Economy } from "../models/model.js";
import { type Fit, thetaOf } from "./fit.js";
import { fitFrom } from "./fit-file.js";
import { checkSpec } from "./spec-file.js";
import { openStudy, type Study, type StudyRequest } from "./study.js";

export interface ReopenRequest extends StudyRequest {
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

export interface FittedStudy {
  readonly fit: Fit;
  /** How messages call the fit. */
  readonly name: string;
  readonly study: Study;
  /** What every result that rests on this fit should be read with. */
  readonly warnings: readonly string[];
}

export async function reopenFit(source: string | Fit, request: ReopenRequest): Promise<FittedStudy> {
  const fit = fitFrom(source);
  const name = typeof source === "string" ? displayPath(source) : "the fit";
  const { failures, warnings } = fit.diagnostics;
  if (!fit.converged && !request.force) {
    throw new UntrustworthyFitError(
      [
        `Refusing to use ${name}, whose estimates cannot be trusted.`,
        ...failures,
        "Mend the spec and estimate again, or go on regardless with --force.",
      ].join("\n"),
    );
  }
  const { file, sha256 } = fit.data;
  if (request.data === undefined && (file === null || !existsSync(file))) {
    const whereabouts = file === null ? "a table in memory" : `${displayPath(file)}, which is not there now`;
    throw new InputError(`The survey of ${name} was ${whereabouts}. Give the survey with --data.`);
  }
  const loaded = checkSpec({ value: fit.spec, place: namedPlace(`${name}: spec`) }, ".");
  const study = await openStudy({ ...loaded, dataFile: file ?? undefined }, request);
  if (request.data === undefined && study.survey.sha256 !== sha256) {
    throw new InputError(
      `${study.survey.name} has changed since ${name} was estimated. Estimate again, or name the file with --data to use it as it is now.`,
    );
  }
  const forced = fit.converged ? [] : ["The fit cannot be trusted, and nor can these results.", ...failures];
  return { fit, name, study, warnings: [...forced, ...warnings] };
}

export function economyOf({ fit, name, study }: FittedStudy): Economy {
  const economy = study.model.economy?.(study.sample, fit.stages, thetaOf(fit));
  if (economy) return economy;
  throw new InputError(
    `The model of ${name} is ${fit.model}, which has no budget for a tax to change. Use job-choice, dagsvik or hausman.`,
  );
}
