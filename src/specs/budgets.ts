// A study's budgets without an estimate.
import type { Budget, Worker } from "../budget/budget.js";
import { withSettings } from "../estimation/parameters.js";
import { faultAt } from "../input/place.js";
import type { Economy, ModelProblem } from "../models/model.js";
import { stageDiagnostics, wageEquationsIn } from "../models/wages/stage.js";
import { type Study, seedOf } from "./study.js";

export interface HoursKeys {
  readonly max_hours?: number;
  readonly offers?: {
    readonly range?: readonly number[];
    readonly points?: readonly number[];
    readonly wage_covariates?: unknown;
  };
}

export function hoursKeysOf({ spec }: Study, worker: string): HoursKeys {
  return (spec.value as { workers?: Record<string, HoursKeys> }).workers?.[worker] ?? {};
}

/** The most hours that the study's spec lets a worker choose. */
export function maxHoursIn(study: Study, worker: string): number {
  const { max_hours, offers } = hoursKeysOf(study, worker);
  return max_hours ?? Math.max(...(offers?.range ?? offers?.points ?? [0]));
}

export interface UnestimatedEconomy {
  readonly economy: Economy;
  readonly baseline: Budget;
  /** The start values of the model's parameters. */
  readonly starts: readonly number[];
  readonly hasStages: boolean;
  readonly warnings: readonly string[];
}

/** The economy after any first stage, at the start values. `use` sees the likelihood before it is closed. */
export function economyAtStarts(study: Study, use?: (problem: ModelProblem) => void): UnestimatedEconomy {
  const { model, sample, spec } = study;
  if (!model.economy) {
    throw faultAt(spec.place.at("model"), `A ${study.name} model has no budget. Use job-choice, dagsvik or hausman.`);
  }
  const problem = model.problem(sample, {
    seed: seedOf(study),
    threads: 1,
    keepsStarts: true,
    applyUserSettings: (defaults) => withSettings(defaults, spec.value.parameters, spec.place.at("parameters")),
  });
  try {
    use?.(problem);
  } finally {
    problem.likelihood.close();
  }
  const { failures, warnings } = stageDiagnostics(problem.stages);
  const starts = problem.parameters.map(({ start }) => start);
  const economy = model.economy(sample, problem.stages ?? {}, starts);
  return {
    economy,
    baseline: economy.baseline,
    starts,
    hasStages: Object.keys(wageEquationsIn(problem.stages)).length > 0,
    warnings: [...failures, ...warnings],
  };
}

/** The households at the survey's own hours and wages. Only a wage that a worker did not report is imputed. */
export function observedBudget(study: Study): { budget: Budget; warnings: readonly string[] } {
  const surveyed = study.model.surveyed?.(study.sample);
  const lacksWage = ({ hours, wages, earnings }: Worker): boolean =>
    !earnings && wages.some((wage, i) => hours[i] > 0 && Number.isNaN(wage));
  if (surveyed && !surveyed.workers.some(lacksWage)) return { budget: surveyed, warnings: [] };
  const { baseline, warnings } = economyAtStarts(study);
  const workers = (surveyed ?? baseline).workers.map((worker, w) => ({
    ...worker,
    wages: worker.wages.map((wage, i) => (Number.isNaN(wage) ? baseline.workers[w].wages[i] : wage)),
  }));
  return { budget: { ...(surveyed ?? baseline), workers }, warnings };
}
