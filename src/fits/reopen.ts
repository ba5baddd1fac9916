// Joins a fitted model to a survey again: its own, or another.
import { existsSync } from "node:fs";
import { InputError, UntrustworthyFitError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { suggest } from "../input/phrases.js";
import { namedPlace } from "../input/place.js";
import type { WageSetting } from "../models/behavior.js";
import type { Economy } from "../models/model.js";
import { surveyCodeWarnings } from "../specs/input-checks.js";
import { checkSpec } from "../specs/spec-file.js";
import { openStudy, type Study, type StudyRequest } from "../specs/study.js";
import type { Sample } from "../survey/sample.js";
import { type Fit, thetaOf } from "./fit.js";
import { fitFrom } from "./fit-file.js";
import type { ParameterDraw } from "./parameter-draws.js";

/** Choices that only some models have, and that are made when simulating. */
export interface ModelSettings {
  /** Hausman's method, from 1 (the default) to 4. */
  readonly method?: number;
  /** Where wages come from in Dagsvik's model (default `realized`). */
  readonly wages?: WageSetting;
}

export interface ReopenRequest extends StudyRequest, ModelSettings {
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

export interface FittedStudy {
  readonly fit: Fit;
  /** How messages call the fit. */
  readonly name: string;
  readonly study: Study;
  readonly settings: ModelSettings;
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
        "Mend the spec and estimate again, or go on regardless with --force (in the library, force: true).",
      ].join("\n"),
    );
  }
  const { file, sha256 } = fit.data;
  if (request.data === undefined && (file === null || !existsSync(file))) {
    const whereabouts = file === null ? "a table in memory" : `${displayPath(file)}, which is not there now`;
    throw new InputError(
      `The survey of ${name} was ${whereabouts}. Give the survey with --data (in the library, the option data).`,
    );
  }
  const loaded = checkSpec({ value: fit.spec, place: namedPlace(`${name}: spec`) }, ".");
  const study = await openStudy({ ...loaded, dataFile: file ?? undefined }, { ...request, isEstimated: true });
  if (request.data === undefined && study.survey.sha256 !== sha256) {
    throw new InputError(
      `${study.survey.name} has changed since ${name} was estimated. Estimate again, or name the file with --data to use it as it is now.`,
    );
  }
  const ofNewData = request.data === undefined ? [] : [...study.absentCategories, ...surveyCodeWarnings(study)];
  const forced = fit.converged ? [] : ["The fit cannot be trusted, and nor can these results.", ...failures];
  return {
    fit,
    name,
    study,
    settings: { method: request.method, wages: request.wages },
    warnings: [...new Set([...forced, ...warnings, ...ofNewData])],
  };
}

function checkSettings(
  { methods = [], wageSettings }: Economy,
  { fit, settings: { method, wages } }: FittedStudy,
): void {
  if (method !== undefined && methods[method - 1] === undefined) {
    const choice = methods.map((words, n) => `${n + 1} (${words})`).join(", ");
    throw new InputError(
      choice
        ? `There is no method ${method}. Choose from: ${choice}.`
        : `The ${fit.model} model has only one way to simulate. Leave out --method.`,
    );
  }
  if (wages !== undefined && !wageSettings?.includes(wages)) {
    throw new InputError(
      wageSettings
        ? `There is no wage setting "${wages}". ${suggest(wages, wageSettings)}`
        : `The ${fit.model} model takes wages as they are. Leave out --wages.`,
    );
  }
}

/** The study's households, or some of them, with the wages that the fit imputes, or that a draw from it does. */
export function economyOf(
  fitted: FittedStudy,
  sample: Sample = fitted.study.sample,
  { theta, stages }: ParameterDraw = { theta: thetaOf(fitted.fit), stages: fitted.fit.stages },
): Economy {
  const { fit, name, study, settings } = fitted;
  const economy = study.model.economy?.(sample, stages, theta);
  if (!economy) {
    throw new InputError(
      `The model of ${name} is ${fit.model}, which has no budget for a tax to change. Use job-choice, dagsvik or hausman.`,
    );
  }
  checkSettings(economy, fitted);
  return {
    ...economy,
    behavior: (at, resolution) => economy.behavior(at, resolution, settings),
  };
}
