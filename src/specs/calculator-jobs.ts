// Which jobs a study needs an outside calculator for.
import { type Budget, choosers, incomesAt, observedJobs, type Worker } from "../budget/budget.js";
import {
  type ExportedJob,
  gridJobs,
  type JobRecorder,
  newJobs,
  requireFewJobs,
  type WorkerGrid,
} from "../budget/exported-jobs.js";
import { budgetUnder, withHigherNonlaborIncome, withWageFactor } from "../budget/scenario.js";
import { taxRatesOf } from "../budget/tax-rates.js";
import { pointAt } from "../estimation/problem.js";
import { requireAboveZero } from "../input/above-zero.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { isJoint } from "../models/wages/imputation.js";
import type { LaborSpec } from "../models/workers.js";
import { runsOf } from "../survey/sample.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { economyAtStarts, hoursKeysOf, maxHoursIn, observedBudget } from "./budgets.js";
import type { Study } from "./study.js";

export interface GridOptions {
  /** Evenly spaced hours for each worker, beside any `offers.points`. The default is 61 for one worker, 19 for two. */
  readonly gridPoints?: number;
  /** Where those hours end. The default is the end of the offers, or 1.5 times the longest observed hours. */
  readonly maxHours?: number;
  /** Wages in each doubling of the wage, where wages are imputed or drawn. */
  readonly wagePoints?: number;
  /** Whether to include the jobs that `elasticities` needs (default true). */
  readonly elasticities?: boolean;
  /** The `step` of those elasticities (default 0.01). */
  readonly step?: number;
  /** Also the jobs that `incentives` needs with this `step`, which is an amount of money. */
  readonly incentives?: number;
}

export function checkGridOptions({ gridPoints, wagePoints, maxHours, step, incentives }: GridOptions): void {
  requireWholeNumber("gridPoints", gridPoints, 2, 1000);
  requireWholeNumber("wagePoints", wagePoints, 1, 100);
  requireAboveZero({ maxHours, step, incentives });
}

/** Just above zero hours, as a share of the most, to locate the jump of a benefit for those who work or do not. */
const FIRST_HOURS = 1e-4;

function hoursGrid(study: Study, worker: Worker, isAlone: boolean, { gridPoints, maxHours }: GridOptions): number[] {
  const { offers } = hoursKeysOf(study, worker.name);
  const offered = offers?.points ?? [];
  if (offered.length > 0 && gridPoints === undefined && maxHours === undefined) return [...offered];
  const longest = offers ? Infinity : 1.5 * worker.hours.reduce((a, b) => Math.max(a, b));
  const top = maxHours ?? Math.min(maxHoursIn(study, worker.name), longest);
  const length = gridPoints ?? (isAlone ? 61 : 19);
  return [...offered, FIRST_HOURS * top, ...Array.from({ length }, (_, n) => (top * n) / (length - 1))];
}

/** The powers of 2^(1/perDoubling) that cover the range. */
function doublings(lowest: number, highest: number, perDoubling: number): number[] {
  const [first, last] = [Math.floor(perDoubling * Math.log2(lowest)), Math.ceil(perDoubling * Math.log2(highest))];
  return Array.from({ length: last + 1 - first }, (_, n) => 2 ** ((first + n) / perDoubling));
}

/** About how many standard deviations from the mean the last node of a wage error lies. */
const OUTERMOST_NODE = 7;

function hasJointWage(study: Study, worker: Worker): boolean {
  const { impute_wage } = (study.spec.value as Partial<LaborSpec>).workers?.[worker.name] ?? {};
  return impute_wage !== undefined && isJoint(impute_wage);
}

/** A drawn wage can be any of the survey's. An imputed one moves when intervals or a bootstrap vary its equation. */
function workerGrid(study: Study, budget: Budget, worker: Worker, isDrawn: boolean, options: GridOptions): WorkerGrid {
  const isAlone = choosers(budget).length === 1;
  const hours = hoursGrid(study, worker, isAlone, options);
  if (isDrawn) {
    const [lowest, highest] = [Math.min, Math.max].map((pick) => worker.wages.reduce((a, b) => pick(a, b)));
    const byDefault = hoursKeysOf(study, worker.name).offers?.points ? (isAlone ? 8 : 3) : 1;
    return { hours, wageFactors: [], wages: doublings(lowest / 2, 2 * highest, options.wagePoints ?? byDefault) };
  }
  const isImputed = worker.reportedWages !== undefined;
  const isJointWage = hasJointWage(study, worker);
  const isCheap = isAlone && hoursKeysOf(study, worker.name).offers?.points !== undefined;
  const perDoubling = options.wagePoints ?? (isJointWage && isCheap ? 6 : isImputed ? 3 : undefined);
  if (!perDoubling) return { hours, wageFactors: [], wages: [] };
  // The nodes of a wage error move with the wage equation. Covering them all is the default where it is cheap, and
  // where the equation is estimated jointly, so that no node is known yet.
  const coversErrors = options.wagePoints !== undefined || isCheap || isJointWage;
  const error = coversErrors ? (worker.wageErrors?.reduce((a, b) => Math.max(a, b), 0) ?? 0) : 0;
  const widest = (isJointWage ? 1 : 2) * Math.exp(OUTERMOST_NODE * error);
  return {
    hours,
    wageFactors: isJointWage && options.wagePoints === undefined ? [] : doublings(0.5, 2, perDoubling),
    factorsIfUnseen: doublings(1 / widest, widest, perDoubling),
    wages: [],
  };
}

export interface HouseholdJobs {
  readonly grid: readonly ExportedJob[];
  /** The model's quadrature nodes and sampled alternatives that are not on the grid. */
  readonly others: readonly ExportedJob[];
}

/**
 * Each household's jobs, by its position in the sample. The study's and the reforms' calculator must be `recorder`.
 * A model with a finite choice set is run once, and so gets exactly the jobs that it will ask for.
 */
export function calculatorJobs(
  study: Study,
  recorder: JobRecorder,
  reforms: readonly TaxSystem[],
  options: GridOptions,
): { baseline: Budget; jobsOf(i: number): HouseholdJobs } {
  const { elasticities = true, step = 0.01 } = options;
  const { economy, baseline, starts } = economyAtStarts(study);
  const budgets = [baseline, ...reforms.map((reform) => budgetUnder(baseline, reform))];
  if (elasticities) {
    const raised = baseline.workers.map(({ name }) => withWageFactor(baseline, name, 1 + step));
    budgets.push(...raised, withHigherNonlaborIncome(baseline, step));
  }
  const workers = choosers(baseline);
  const offers = workers.map(({ name }) => hoursKeysOf(study, name).offers);
  const grids = workers.map((worker, k) => {
    const isDrawn = economy.wageSettings !== undefined || offers[k]?.wage_covariates !== undefined;
    return workerGrid(study, baseline, worker, isDrawn, options);
  });
  requireFewJobs(
    grids.reduce((size, { hours, wages }) => size * hours.length * (1 + wages.length), study.sample.households),
  );
  const { households } = study.sample;
  const sizes = Array.from(
    { length: 10 },
    (_, n) => gridJobs(budgets, grids, Math.floor((n * households) / 10)).length,
  );
  requireFewJobs(Math.min(...sizes) * households);

  const isOffGrid = workers.some(
    (worker, k) =>
      offers[k]?.range || offers[k]?.wage_covariates || (worker.wageErrors && !hasJointWage(study, worker)),
  );
  if (offers.every(Boolean) && isOffGrid) {
    recorder.start(incomesAt(baseline, observedJobs(baseline)).consumption.reduce((a, b) => Math.max(a, b), 0));
    economyAtStarts(study, (problem) => pointAt(problem, starts));
    for (const resolution of ["fine", "coarse"] as const) {
      for (const calibrate of [false, true]) {
        const behavior = economy.behavior(starts, resolution, { calibrate });
        for (const budget of budgets) for (const _ of behavior.choices(budget));
      }
    }
  }
  if (options.incentives !== undefined) {
    recorder.start(0);
    const { budget: observed } = observedBudget(study);
    for (const budget of [observed, ...reforms.map((reform) => budgetUnder(observed, reform))]) {
      for (const [from, to] of runsOf(study.sample.households))
        taxRatesOf(budget, options.incentives / observed.tax.prices, from, to);
    }
  }
  return {
    baseline,
    jobsOf(i): HouseholdJobs {
      const grid = gridJobs(budgets, grids, i);
      return { grid, others: newJobs(recorder.jobsOf(study.sample.rows[i]), grid) };
    },
  };
}
