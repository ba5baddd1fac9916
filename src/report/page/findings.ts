// Runs the analyses that a report shows.
import type { Budget } from "../../budget/budget.js";
import type { Fit } from "../../fits/fit.js";
import { fitFrom } from "../../fits/fit-file.js";
import { type FittedStudy, reopenFit } from "../../fits/reopen.js";
import { InputError, UntrustworthyFitError } from "../../input/errors.js";
import {
  type AnalysisOptions,
  type GroupOptions,
  loadReforms,
  populationOf,
  requestFor,
} from "../../simulation/analysis.js";
import { scalesOf } from "../../simulation/groupings.js";
import { povertyLineOf } from "../../simulation/headline.js";
import { type ModelFit, modelFitOf } from "../../simulation/model-fit.js";
import { type Regime, regimeOf, situationOf } from "../../simulation/regime.js";
import type { Simulation } from "../../simulation/simulation.js";
import type { Elasticities } from "../../study/elasticities.js";
import { analyzeReforms, type ReformOptions } from "../../study/simulate.js";
import type { TaxSource } from "../../tax/tax-file.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { startElasticities } from "./elasticity-thread.js";

export interface ReportOptions extends AnalysisOptions, GroupOptions, Pick<ReformOptions, "povertyLine"> {
  /** None, one or more tax files, their content, or functions. */
  readonly reform?: TaxSource | readonly TaxSource[];
}

/** What a model with a budget says of labor supply. */
export interface LaborFindings {
  readonly fitted: FittedStudy;
  readonly systems: readonly TaxSystem[];
  /** The baseline's, and then each reform's. */
  readonly budgets: readonly Budget[];
  readonly regimes: readonly Regime[];
  readonly modelFit: ModelFit;
  readonly elasticities: Elasticities;
  readonly simulation?: Simulation;
}

export interface Findings {
  readonly fit: Fit;
  readonly labor?: LaborFindings;
}

type Outlook = Pick<LaborFindings, "budgets" | "regimes" | "modelFit" | "simulation">;

function withoutReform(fitted: FittedStudy, options: ReportOptions): Outlook {
  const population = populationOf(fitted, options);
  const { baseline, behavior } = population;
  const scales = scalesOf(population, options.equivalenceScale);
  const situation = situationOf(baseline, behavior.choices(baseline), scales);
  const regime = regimeOf(situation, povertyLineOf(situation.spread.disposable));
  return { budgets: [baseline], regimes: [regime], modelFit: modelFitOf(situation, scales) };
}

function withReforms(fitted: FittedStudy, systems: readonly TaxSystem[], options: ReportOptions): Outlook {
  const { simulation, baseline, budgets } = analyzeReforms(fitted, systems, options);
  const regimes = [simulation.baseline, ...simulation.reforms.map(({ reform }) => reform)];
  return { budgets: [baseline, ...budgets], regimes, modelFit: simulation.model_fit, simulation };
}

export async function findingsOf(source: string | Fit, options: ReportOptions): Promise<Findings> {
  const fit = fitFrom(source);
  const reforms = [options.reform ?? []].flat();
  if (fit.spec.workers === undefined) {
    if (reforms.length > 0 || options.data !== undefined) {
      throw new InputError(
        `A ${fit.model} model has no budget, so its report simulates nothing. Leave out --reform and --data, or use job-choice, dagsvik or hausman.`,
      );
    }
    if (fit.converged || options.force) return { fit };
    const remedy = "Mend the spec and estimate again, or write the report regardless with --force.";
    throw new UntrustworthyFitError(
      ["The estimates cannot be trusted.", ...fit.diagnostics.failures, remedy].join("\n"),
    );
  }
  const systems = loadReforms(fit, reforms);
  const fitted = await reopenFit(source, requestFor(systems, options));
  const { reform: _, ...others } = options;
  const job = startElasticities(fitted, others, systems.length > 0);
  try {
    const outlook = systems.length > 0 ? withReforms(fitted, systems, options) : withoutReform(fitted, options);
    return { fit, labor: { fitted, systems, ...outlook, elasticities: await job.result() } };
  } finally {
    await job.stop();
  }
}
