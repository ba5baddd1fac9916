// Runs the analyses that a report shows.
import { type Budget, choosers } from "../../budget/budget.js";
import type { Fit } from "../../fits/fit.js";
import { fitFrom } from "../../fits/fit-file.js";
import type { FittedStudy } from "../../fits/reopen.js";
import { InputError, UntrustworthyFitError } from "../../input/errors.js";
import { simulateBaseline } from "../../simulation/baseline.js";
import { analyzeElasticities, type Elasticities } from "../../simulation/elasticities.js";
import type { ModelFit } from "../../simulation/model-fit.js";
import type { ReformOptions } from "../../simulation/options.js";
import { analyzeReforms } from "../../simulation/reform/analysis.js";
import { sampledBudgets } from "../../simulation/reform/checks.js";
import { povertyLineOf, type Regime, regimeOf } from "../../simulation/regime.js";
import type { Simulation } from "../../simulation/simulation.js";
import { type Simulator, withSimulator } from "../../simulation/simulator.js";
import type { TaxSource } from "../../tax/tax-file.js";
import type { TaxSystem } from "../../tax/tax-system.js";

export interface ReportOptions extends Omit<ReformOptions, "bands" | "draws" | "lumpSum" | "perHousehold"> {
  /** None, one or more tax files, their content, or functions. */
  readonly reform?: TaxSource | readonly TaxSource[];
}

/** What a model with a budget says of labor supply. */
export interface LaborFindings {
  readonly fitted: FittedStudy;
  readonly systems: readonly TaxSystem[];
  /** The baseline's, and then each reform's, for up to 5,000 households of the first segment in which someone chooses. */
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

type Outcome = Pick<LaborFindings, "regimes" | "modelFit" | "simulation"> & { readonly balanced: readonly TaxSystem[] };

async function withoutReform(simulator: Simulator): Promise<Outcome> {
  const { totals, distributions, modelFit } = await simulateBaseline(simulator, { details: true });
  const { distribution } = distributions;
  const regime = regimeOf(simulator.baselineSystem.title, totals.sums, distribution, povertyLineOf(distribution));
  return { balanced: [], regimes: [regime], modelFit };
}

async function withReforms(simulator: Simulator, options: ReportOptions): Promise<Outcome> {
  const { simulation, systems } = await analyzeReforms(simulator, simulator.reforms, options);
  const regimes = [simulation.baseline, ...simulation.reforms.map(({ reform }) => reform)];
  return { balanced: systems, regimes, modelFit: simulation.model_fit, simulation };
}

async function laborFindings(simulator: Simulator, options: ReportOptions): Promise<LaborFindings> {
  const { fitted, reforms: systems, baselineSystem } = simulator;
  const { balanced, ...outcome } = await (systems.length > 0
    ? withReforms(simulator, options)
    : withoutReform(simulator));
  const budgets = [baselineSystem, ...balanced].map((system) => {
    const bySegment = sampledBudgets(simulator, system);
    return bySegment.find((budget) => choosers(budget).length > 0) ?? bySegment[0];
  });
  return { fitted, systems, budgets, ...outcome, elasticities: await analyzeElasticities(simulator, options) };
}

export async function findingsOf(source: string | Fit, options: ReportOptions): Promise<Findings> {
  const fit = fitFrom(source);
  const reforms = [options.reform ?? []].flat();
  if (fit.spec.workers === undefined && !fit.segments) {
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
  return {
    fit,
    labor: await withSimulator(source, reforms, options, (simulator) => laborFindings(simulator, options)),
  };
}
