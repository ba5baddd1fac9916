// Joins a fitted model to a survey again: its own, or another.
import { existsSync } from "node:fs";
import { InputError, UntrustworthyFitError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { suggest } from "../input/phrases.js";
import type { WageSetting } from "../models/behavior.js";
import type { Economy } from "../models/model.js";
import { surveyCodeWarnings } from "../specs/input-checks.js";
import type { Study, StudyRequest } from "../specs/study.js";
import type { Sample, SampleCounts } from "../survey/sample.js";
import { type Fit, thetaOf } from "./fit.js";
import { fitFrom } from "./fit-file.js";
import { type FittedSegment, openFitSegments } from "./segment-reopening.js";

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
  /** A fit without segments has one. */
  readonly segments: readonly FittedSegment[];
  /** The first segment's. All have the same survey and tax system. */
  readonly study: Study;
  readonly counts: SampleCounts;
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
  // The fit's own survey, whose hash is compared below, has its warnings in the fit already.
  const isScreened = request.data === undefined;
  const { segments, counts, warnings: ofSegments } = await openFitSegments(fit, name, { ...request, isScreened });
  const [{ study }] = segments;
  if (request.data === undefined && study.survey.sha256 !== sha256) {
    throw new InputError(
      `${study.survey.name} has changed since ${name} was estimated. Estimate again, or name the file with --data to use it as it is now.`,
    );
  }
  const ofNewData =
    request.data === undefined
      ? []
      : [
          ...ofSegments,
          ...segments.flatMap((own) => [...own.study.absentCategories, ...surveyCodeWarnings(own.study)]),
        ];
  const forced = fit.converged ? [] : ["The fit cannot be trusted, and nor can these results.", ...failures];
  return {
    fit,
    name,
    segments,
    study,
    counts,
    settings: { method: request.method, wages: request.wages },
    warnings: [...new Set([...forced, ...warnings, ...ofNewData])],
  };
}

/** A setting must be one that some segment's model offers. */
export function checkSettings(
  { segments, settings: { method, wages } }: FittedStudy,
  economies: readonly Economy[],
): void {
  const methods = economies.find((economy) => economy.methods)?.methods ?? [];
  const wageSettings = economies.find((economy) => economy.wageSettings)?.wageSettings;
  const { fit } = segments[0];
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

/** Some of a segment's households, with the wages that the fit imputes. */
export function economyOf({ name }: FittedStudy, { fit, study }: FittedSegment, sample: Sample): Economy {
  const economy = study.model.economy?.(sample, fit.stages, thetaOf(fit));
  if (economy) return economy;
  throw new InputError(
    `The model of ${name} is ${fit.model}, which has no budget for a tax to change. Use job-choice, dagsvik or hausman.`,
  );
}
