// The jobs for which an outside calculator is asked: a grid to interpolate on, and the jobs that a model evaluates.
import { InputError } from "../input/errors.js";
import { frameColumn } from "../kernel/frame.js";
import type { Calculator } from "../tax/calculators/calculator.js";
import { isSameAmount } from "../tax/calculators/income-grid.js";
import { type Budget, choosers } from "./budget.js";

/** Non-labor income, and then each worker's hours and earnings, in the prices of the calculator's year. */
export type ExportedJob = readonly number[];

/** The hours and wages of one worker who chooses, besides the household's own. */
export interface WorkerGrid {
  readonly hours: readonly number[];
  /** Multiples of the worker's own wage. */
  readonly wageFactors: readonly number[];
  /** Further multiples, for a household in which that wage is only the median of its distribution. */
  readonly factorsIfUnseen?: readonly number[];
  /** Wages that are the same for every household. */
  readonly wages: readonly number[];
}

const MOST_JOBS = 50_000_000;

export function requireFewJobs(jobs: number): void {
  if (jobs <= MOST_JOBS) return;
  throw new InputError(
    `That would be more than ${MOST_JOBS.toLocaleString("en-US")} jobs. Use fewer points or households, or --no-elasticities.`,
  );
}

export interface JobRecorder extends Calculator {
  /** Starts recording. Every job then gets this benefit, so that a model drops none for too little consumption. */
  start(benefit: number): void;
  jobsOf(row: number): ExportedJob[];
}

/** A calculator that records the jobs that it is asked about. The export thus works alike for every model. */
export function jobRecorder(): JobRecorder {
  const byRow = new Map<number, number[]>();
  let [width, recorded] = [0, 0];
  let benefit: number | undefined;
  return {
    describe: () => ({ function: "recorder" }),
    load: async () => {},
    warnings: () => [],
    start(amount): void {
      benefit = amount;
    },
    netTax({ workers, nonlaborIncome }, frame): Float64Array {
      const { households, starts, rows } = frame;
      const taxes = new Float64Array(starts[households]);
      if (benefit === undefined) return taxes;
      recorded += taxes.length;
      requireFewJobs(recorded);
      const columns = [
        { values: frameColumn(frame, nonlaborIncome), fixed: true },
        ...workers.flatMap(({ hours, earnings, fixed }) =>
          [hours, earnings].map((node) => ({ values: frameColumn(frame, node), fixed })),
        ),
      ];
      width = columns.length;
      for (let i = 0; i < households; i++) {
        const cells = byRow.get(rows[i]) ?? [];
        byRow.set(rows[i], cells);
        for (let j = starts[i]; j < starts[i + 1]; j++)
          for (const { values, fixed } of columns) cells.push(values[fixed ? i : j]);
      }
      return taxes.fill(-benefit);
    },
    jobsOf(row): ExportedJob[] {
      const cells = byRow.get(row) ?? [];
      return Array.from({ length: cells.length && cells.length / width }, (_, j) =>
        cells.slice(j * width, (j + 1) * width),
      );
    },
  };
}

const distinct = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/**
 * Household i's grid: every combination of the workers' hours and wages, at each level of non-labor income and fixed
 * workers' earnings that one of the budgets has. Observed hours are among them, so that observed income is exact.
 */
export function gridJobs(budgets: readonly Budget[], grids: readonly WorkerGrid[], i: number): ExportedJob[] {
  const levels: { incomes: number[]; wages: number[][] }[] = [];
  const { workers } = budgets[0];
  for (const { tax, wageFactors, nonlaborIncome } of budgets) {
    const factorOf = (name: string): number => (wageFactors?.[name]?.[i] ?? 1) * tax.prices;
    const wages = workers.map(({ name, wages }) => wages[i] * factorOf(name));
    const earned = workers.map(({ name, fixed, hours, earnings }, w) => {
      if (earnings) return earnings[i] * factorOf(name);
      return fixed && hours[i] > 0 ? hours[i] * wages[w] : 0;
    });
    const incomes = [nonlaborIncome[i] * tax.prices, ...earned];
    const level = levels.find((known) => known.incomes.every((amount, k) => isSameAmount(amount, incomes[k])));
    if (level) level.wages.push(wages);
    else levels.push({ incomes, wages: [wages] });
  }
  return levels.flatMap(({ incomes: [nonlabor, ...earned], wages }) => {
    const axes = workers.map((worker, w): number[][] => {
      if (worker.fixed) return [[worker.hours[i], earned[w]]];
      const grid = grids[choosers(budgets[0]).indexOf(worker)];
      const own = wages.map((all) => all[w]);
      const factors = [...grid.wageFactors, ...((worker.wageErrors?.[i] && grid.factorsIfUnseen) || [])];
      const rates = distinct([...own, ...factors.map((factor) => factor * own[0]), ...grid.wages]);
      return distinct([...grid.hours, worker.hours[i]]).flatMap((hours) =>
        hours === 0 ? [[0, 0]] : rates.map((wage) => [hours, hours * wage]),
      );
    });
    return axes.reduce((jobs, axis) => jobs.flatMap((job) => axis.map((work) => [...job, ...work])), [[nonlabor]]);
  });
}

/** Those of `jobs` that are not among `known`, each once. */
export function newJobs(jobs: readonly ExportedJob[], known: readonly ExportedJob[]): ExportedJob[] {
  if (jobs.length === 0) return [];
  const keyOf = (job: ExportedJob): string => job.map((value) => Math.round(1e4 * value)).join();
  const seen = new Set(known.map(keyOf));
  return jobs.filter((job) => seen.size < seen.add(keyOf(job)).size);
}
