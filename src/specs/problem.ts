// A study's likelihood, checked and ready to be maximized.

import { DEFAULT_ESTIMATION, type EstimationOptions } from "../estimation/maximum-likelihood.js";
import { withSettings } from "../estimation/parameters.js";
import { pointAt } from "../estimation/problem.js";
import { requireTwoUnits } from "../estimation/sampling-units.js";
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import type { ModelProblem, ProblemContext } from "../models/model.js";
import { errorKindOf } from "../models/spec.js";
import { positionsWhere, rowsOf } from "../survey/sample.js";
import { type Study, seedOf } from "./study.js";

function requireDefinedStart({ sample }: Study, problem: ModelProblem): void {
  const start = problem.parameters.map((parameter) => parameter.start);
  if (pointAt(problem, start).value > -Infinity) return;
  const { values, scores } = problem.likelihood.contributions(start);
  const read = [values, ...scores.filter((_, k) => !problem.parameters[k].fixed)];
  const bad = positionsWhere(values.length, (i) => read.some((column) => !Number.isFinite(column[i])));
  const where = values.length === sample.households ? ` (${rowsOf(sample, bad)})` : "";
  throw new InputError(
    `${sample.name}${where}: ${count(bad.length, "household has", "households have")} ${problem.whenUndefined}`,
  );
}

/** Builds the study's likelihood, earlier stages included. The caller closes it. */
export function openProblem(
  study: Study,
  threads: number,
  onFirstStage?: ProblemContext["onFirstStage"],
): { problem: ModelProblem; options: EstimationOptions } {
  const { value: spec, place } = study.spec;
  const problem = study.model.problem(study.sample, {
    seed: seedOf(study),
    threads,
    onFirstStage,
    applyUserSettings: (defaults) => withSettings(defaults, spec.parameters, place.at("parameters")),
  });
  try {
    const errors = problem.parameters.length > 0 ? errorKindOf(spec, problem.design) : "hessian";
    if (errors !== "hessian") requireTwoUnits(problem.design, study.sample.name);
    requireDefinedStart(study, problem);
    const options = {
      optimizer: spec.optimizer ?? DEFAULT_ESTIMATION.optimizer,
      maxIterations: spec.max_iterations ?? DEFAULT_ESTIMATION.maxIterations,
      crossCheck: spec.cross_check ?? DEFAULT_ESTIMATION.crossCheck,
      errors,
    };
    return { problem, options };
  } catch (error) {
    problem.likelihood.close();
    throw error;
  }
}
