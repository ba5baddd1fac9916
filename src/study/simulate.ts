import type { Table } from "apache-arrow";
import type { Budget } from "../budget/budget.js";
import { budgetUnder } from "../budget/scenario.js";
import { taxWarnings } from "../budget/tax-checks.js";
import type { Fit } from "../fits/fit.js";
import { fitFrom } from "../fits/fit-file.js";
import { type FittedStudy, reopenFit } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import {
  type AnalysisOptions,
  coverageOf,
  type GroupOptions,
  loadReforms,
  populationOf,
  populationWarnings,
  requestFor,
} from "../simulation/analysis.js";
import { compareReform, resultOf, statusQuoOf } from "../simulation/comparison.js";
import { requireOwnWages, wageGroupWarnings } from "../simulation/drawn-wages.js";
import type { Headline } from "../simulation/headline.js";
import { householdTable } from "../simulation/household-table.js";
import { estimated } from "../simulation/intervals.js";
import { lumpSumRegime } from "../simulation/lump-sum.js";
import { modelFitOf } from "../simulation/model-fit.js";
import { reformDraw } from "../simulation/reform-draw.js";
import type { Simulation } from "../simulation/simulation.js";
import { repeat } from "../simulation/uncertainty.js";
import type { TaxSource } from "../tax/tax-file.js";
import { type TaxSystem, warningsOf } from "../tax/tax-system.js";

export interface ReformOptions extends AnalysisOptions, GroupOptions {
  /** In disposable income, after the equivalence scale. The default is 60% of the baseline's median. */
  readonly povertyLine?: number;
  /** Rising edges of the bands of hours between which transitions are counted. */
  readonly bands?: readonly number[];
  /** Draws of the unobserved for each household, behind winners and losers, mobility and transitions. */
  readonly draws?: number;
  /** Also compute the lump-sum benchmark, and each tax system's excess burden against it. */
  readonly lumpSum?: boolean;
  /** Also give `households`, a table of results for each. Every household is then simulated. */
  readonly perHousehold?: boolean;
}

export interface SimulateOptions extends ReformOptions {
  /** One or more tax files, their content, or functions. */
  readonly reform: TaxSource | readonly TaxSource[];
}

/** A simulation with the budgets that it compared, the reforms' balanced. */
export interface ReformAnalysis {
  readonly simulation: Simulation;
  readonly baseline: Budget;
  readonly budgets: readonly Budget[];
  readonly households?: Table;
}

function checkOptions(
  systems: readonly TaxSystem[],
  { povertyLine, bands, perHousehold, subsample }: ReformOptions,
): void {
  if (systems.length === 0) throw new InputError("No reform is named. Give one or more tax files with --reform.");
  if (povertyLine !== undefined && !Number.isFinite(povertyLine)) {
    throw new InputError(`The poverty line is ${povertyLine}. Give an amount of disposable income.`);
  }
  if (bands && !bands.every((edge, n) => edge > (bands[n - 1] ?? 0) && edge < Infinity)) {
    throw new InputError(
      `The bands of hours are ${bands.join(", ")}. Give rising hours above zero, such as 1000,2000.`,
    );
  }
  if (perHousehold && typeof subsample === "number") {
    throw new InputError("Results for each household need every household. Leave out --subsample.");
  }
}

/** `simulate` on a fit that was opened with `requestFor(systems, options)`. */
export function analyzeReforms(
  fitted: FittedStudy,
  systems: readonly TaxSystem[],
  options: ReformOptions = {},
): ReformAnalysis {
  checkOptions(systems, options);
  const { lumpSum = false, equivalenceScale, onProgress } = options;
  const population = populationOf(fitted, options.perHousehold ? { ...options, subsample: "all" } : options);
  const { behavior, baseline, seed } = population;
  // A fault in the last reform should not wait for the first to be simulated.
  const doubts = systems.flatMap((system) => {
    const budget = budgetUnder(baseline, system);
    requireOwnWages(population, system);
    return taxWarnings(budget, system);
  });
  const progress = (done: number): void => onProgress?.({ task: "Simulating", done, total: systems.length + 1 });
  progress(0);
  const statusQuo = statusQuoOf(population, options);
  const { situation, groupings, scales, povertyLine, drawn } = statusQuo;
  const reforms = systems.map((system, r) => {
    progress(r + 1);
    return compareReform(statusQuo, system, options);
  });
  const plan = { reforms, groupings, scales, povertyLine: options.povertyLine, lumpSum, seed };
  const repeats = repeat(population, (trial, centre?: Headline[]) => reformDraw(plan, trial, centre), options);
  const headlines = estimated(
    reforms.map(({ headline }) => headline),
    repeats,
  );
  const results = reforms.map((reform, r) => resultOf(statusQuo, reform, headlines[r]));
  const simulation = {
    ...coverageOf(population),
    baseline: statusQuo.regime,
    ...results[0],
    reforms: results,
    lump_sum: lumpSum ? lumpSumRegime(behavior, baseline, scales, drawn, povertyLine) : null,
    poverty_line: povertyLine,
    equivalence_scale: equivalenceScale === undefined ? null : String(equivalenceScale),
    model_fit: modelFitOf(situation, scales),
    uncertainty: repeats.uncertainty,
    draws: { households: drawn.panel.baseline.sample.households, each: drawn.panel.count, seed },
    warnings: [
      ...populationWarnings(population, statusQuo.regime),
      ...wageGroupWarnings(population, options.by),
      ...systems.flatMap(warningsOf),
      ...new Set(doubts),
      ...repeats.warnings,
    ],
  };
  return {
    simulation,
    baseline,
    budgets: reforms.map(({ budget }) => budget),
    ...(options.perHousehold && { households: householdTable(population, situation.outcomes, groupings[0], reforms) }),
  };
}

/** What reforms do to hours, revenue, welfare and inequality, as weighted means a household. */
export async function simulate(
  fit: string | Fit,
  options: SimulateOptions,
): Promise<Simulation & { readonly households?: Table }> {
  const systems = loadReforms(fitFrom(fit), [options.reform ?? []].flat());
  const { simulation, households } = analyzeReforms(
    await reopenFit(fit, requestFor(systems, options)),
    systems,
    options,
  );
  return households ? { ...simulation, households } : simulation;
}
