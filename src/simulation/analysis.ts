// What simulations, sweeps and elasticities share: their options, and the households that they run on.

import type { Table } from "apache-arrow";
import { type Budget, incomesAt, observedJobs } from "../budget/budget.js";
import { countJobs } from "../budget/jobs.js";
import { type Fit, thetaOf } from "../fits/fit.js";
import { economyOf, type FittedStudy, type ModelSettings, type ReopenRequest } from "../fits/reopen.js";
import type { Formula } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { namedPlace } from "../input/place.js";
import type { ProgressListener } from "../input/progress.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Behavior, Resolution, WageSetting } from "../models/behavior.js";
import type { Economy } from "../models/model.js";
import { gather, type SampleCounts } from "../survey/sample.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import { loadReform, loadTaxSystem, type TaxSource } from "../tax/tax-file.js";
import { NO_TAX, scenarioFormulas, type TaxSystem, warningsOf } from "../tax/tax-system.js";
import { misfitWarnings } from "./misfit.js";
import type { Means } from "./outcomes.js";
import { subsampleOf } from "./subsample.js";

export interface AnalysisOptions extends ModelSettings {
  /** A survey file or an Arrow table, in place of the one that the model was estimated on. */
  readonly data?: string | Table;
  /** If the model was estimated under a TypeScript function, that function again. */
  readonly taxFunction?: TaxFunction;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
  /**
   * Draws of the parameters, for intervals: by default 50, or up to 1,000 of the fit's bootstrap replicates; 0 for none.
   * From 200 on, intervals are percentiles.
   */
  readonly intervals?: number;
  /** The most households to simulate. By default only a large survey is cut down. */
  readonly subsample?: number | "all";
  /** Keys all draws. The default is the fit's. */
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

export interface GroupOptions {
  /** Groupings to report by: `decile`, `tails`, `wage-quintile`, or a formula. */
  readonly by?: readonly string[];
  /** A formula by which incomes are divided for deciles, inequality and poverty, such as `sqrt(persons)`. */
  readonly equivalenceScale?: Formula;
}

/** The households of one run, at the fit's parameters. */
export interface Population {
  readonly fitted: FittedStudy;
  readonly economy: Economy;
  readonly baseline: Budget;
  readonly behavior: Behavior;
  /** Observed disposable income, in whose order subsamples are taken. */
  readonly ranks: Float64Array;
  readonly isSubsample: boolean;
  readonly seed: number;
}

export interface Coverage {
  readonly observations: number;
  /** Fewer than `observations` where a subsample stood for a large survey. */
  readonly simulated: number;
  readonly sample: SampleCounts;
  /** The model's method and wage setting, or null where it has no such choice. */
  readonly method: number | null;
  readonly wages: WageSetting | null;
}

/** The tax system under which a model was estimated. */
export function taxInForce({ spec }: Fit): TaxSystem {
  return spec.tax_system ? loadTaxSystem(spec.tax_system, ".", namedPlace("the fit's tax system")) : NO_TAX;
}

export function loadReforms(fit: Fit, reforms: readonly TaxSource[]): TaxSystem[] {
  const inForce = taxInForce(fit);
  return mapAll(reforms, (reform) => loadReform(reform, inForce));
}

/** What `reopenFit` must read for these reforms and options. */
export function requestFor(reforms: readonly TaxSystem[], options: AnalysisOptions & GroupOptions): ReopenRequest {
  const { data, force, taxFunction, method, wages, by = [], equivalenceScale = 1 } = options;
  const scenarios = reforms.flatMap(scenarioFormulas).map(({ value }) => value);
  return { data, force, taxFunction, method, wages, reforms, formulas: [...scenarios, ...by, equivalenceScale] };
}

/** How many jobs the model sums over for one household, which is what a simulation's time goes by. */
export function jobsEach(fitted: FittedStudy, resolution: Resolution): number {
  const few = subsampleOf(fitted.study.sample, 8, fitted.study.sample.weights, 0);
  const { baseline, behavior } = economyOf(fitted, few.sample);
  let jobs = 0;
  for (const run of behavior(thetaOf(fitted.fit), resolution).choices(baseline)) jobs += countJobs(run);
  return jobs / few.sample.households;
}

/** A survey is cut down only if it has more than so many households, and more than so many jobs in all. */
const LARGE = { households: 6000, jobs: 3_000_000 };
const LEAST_SUBSAMPLE = 3000;

function defaultSize(fitted: FittedStudy): number {
  if (fitted.study.sample.households <= LARGE.households) return Infinity;
  return Math.max(LEAST_SUBSAMPLE, 1000 * Math.floor(LARGE.jobs / jobsEach(fitted, "fine") / 1000));
}

export function populationOf(
  fitted: FittedStudy,
  { subsample, intervals, seed = fitted.fit.seed }: AnalysisOptions,
): Population {
  if (subsample !== "all") requireWholeNumber("subsample", subsample, 100, 1e9);
  if (intervals !== 0) requireWholeNumber("intervals, unless 0 for none,", intervals, 10, 100_000);
  requireWholeNumber("seed", seed, 0);
  const whole = economyOf(fitted);
  const incomes = incomesAt(whole.baseline, observedJobs(whole.baseline)).consumption;
  const size = subsample === "all" ? Infinity : (subsample ?? defaultSize(fitted));
  const { sample, positions } = subsampleOf(whole.baseline.sample, size, incomes, seed);
  const isSubsample = sample !== whole.baseline.sample;
  const economy = isSubsample ? economyOf(fitted, sample) : whole;
  const behavior = economy.behavior(thetaOf(fitted.fit), "fine");
  return {
    fitted,
    economy,
    baseline: economy.baseline,
    behavior,
    ranks: gather(incomes, positions),
    isSubsample,
    seed,
  };
}

export function coverageOf({ fitted: { study, settings }, baseline, economy }: Population): Coverage {
  return {
    observations: study.sample.households,
    simulated: baseline.sample.households,
    sample: study.counts,
    method: economy.methods ? (settings.method ?? 1) : null,
    wages: settings.wages ?? economy.wageSettings?.[0] ?? null,
  };
}

/** `predicted` are the means under the baseline. */
export function populationWarnings(population: Population, predicted: Means): string[] {
  const { observations, simulated } = coverageOf(population);
  const cut = `A seeded subsample of ${count(simulated, "household")} stands for all ${observations.toLocaleString("en-US")}; the Monte Carlo errors show what that costs. Simulate every one with --subsample all.`;
  const { warnings, study } = population.fitted;
  const misfit = misfitWarnings(population.baseline, predicted);
  return [...new Set([...warnings, ...warningsOf(study.tax), ...misfit, ...(population.isSubsample ? [cut] : [])])];
}
