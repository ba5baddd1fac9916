// Everything about one budget that needs no other: means, and distributions over households and their chances.
import { type Budget, choosers, type Incomes, taxFrame } from "../budget/budget.js";
import { countJobs, type Jobs } from "../budget/jobs.js";
import type { Behavior, Choices } from "../models/behavior.js";
import { dot } from "../numerics/linear-algebra.js";
import { weightedMean } from "../numerics/statistics.js";
import { type Distribution, newTally, shareBelow } from "./distribution.js";
import { type Inequality, inequalityOf, lorenzCurve } from "./inequality.js";
import { byWorker, type Means, meansOf, type Outcomes, outcomesOf, ratio } from "./outcomes.js";

export interface FullMeans extends Means {
  readonly worker_earnings: Readonly<Record<string, number>>;
  /** Earnings and non-labor income. */
  readonly gross_income: number;
}

/** Means under one tax system. Some models add measures of their own. */
export interface Regime extends FullMeans {
  readonly title: string;
  readonly deadweight_loss?: number;
  readonly inequality: {
    readonly hours: Readonly<Record<string, Inequality>>;
    readonly worker_earnings: Readonly<Record<string, Inequality>>;
    readonly earnings: Inequality;
    readonly gross_income: Inequality;
    readonly disposable_income: Inequality;
    /** Inequality of disposable income over that of gross income: below 1 where the tax is progressive. */
    readonly progression: Inequality;
  };
  readonly poverty_rate: number;
  /** The share of income that the poorest 0%, 2%, ... 100% of households have. */
  readonly lorenz: { readonly gross_income: number[] | null; readonly disposable_income: number[] | null };
}

/** Lists go by worker. Gross and disposable income are divided by the equivalence scale. */
export interface Spread {
  readonly hours: readonly Distribution[];
  readonly workerEarnings: readonly Distribution[];
  readonly earnings: Distribution;
  readonly gross: Distribution;
  readonly disposable: Distribution;
}

/** A household's value, repeated for each of its jobs. */
function byJob(jobs: Jobs, values: Float64Array, first: number = jobs.from): Float64Array {
  const repeated = new Float64Array(countJobs(jobs));
  for (let i = 0; i < jobs.households; i++) repeated.fill(values[first + i], jobs.starts[i], jobs.starts[i + 1]);
  return repeated;
}

/** Every worker's hours and earnings in each job, the fixed workers' too. */
export function workIn(budget: Budget, jobs: Jobs): { hours: Float64Array[]; earnings: Float64Array[] } {
  const { values } = taxFrame(budget, jobs);
  const choosing = choosers(budget);
  return {
    hours: budget.workers.map((worker) => jobs.hours[choosing.indexOf(worker)] ?? byJob(jobs, worker.hours)),
    earnings: budget.inputs.workers.map(({ fixed, earnings }) => {
      const own = values.get(earnings) as Float64Array;
      return fixed ? byJob(jobs, own, 0) : own;
    }),
  };
}

function weightsOf({ sample }: Budget, run: Choices): Float64Array {
  const weights = byJob(run, sample.weights);
  for (let j = 0; j < weights.length; j++) weights[j] *= run.probabilities[j];
  return weights;
}

function equivalized(run: Jobs, incomes: Float64Array, scales?: Float64Array): Float64Array {
  return scales ? byJob(run, scales).map((scale, j) => incomes[j] / scale) : incomes;
}

/** Outcomes with the distribution of disposable income alone, for work that is repeated. */
export function outcomesAndIncome(
  budget: Budget,
  choices: Iterable<Choices>,
  scales?: Float64Array,
): { outcomes: Outcomes; disposable: Distribution } {
  const tally = newTally();
  const outcomes = outcomesOf(budget, choices, (run, { consumption }) =>
    tally.add(equivalized(run, consumption, scales), weightsOf(budget, run)),
  );
  return { outcomes, disposable: tally.distribution() };
}

export interface Situation {
  readonly budget: Budget;
  readonly outcomes: Outcomes;
  readonly spread: Spread;
}

export function situationOf(budget: Budget, choices: Iterable<Choices>, scales?: Float64Array): Situation {
  const [hours, workerEarnings] = [0, 1].map(() => budget.workers.map(newTally));
  const [earnings, gross, disposable] = [0, 1, 2].map(newTally);
  const outcomes = outcomesOf(budget, choices, (run: Choices, incomes: Incomes) => {
    const weights = weightsOf(budget, run);
    const work = workIn(budget, run);
    for (let w = 0; w < hours.length; w++) {
      hours[w].add(work.hours[w], weights);
      workerEarnings[w].add(work.earnings[w], weights);
    }
    const beforeTax = byJob(run, budget.nonlaborIncome);
    for (let j = 0; j < beforeTax.length; j++) beforeTax[j] += incomes.earnings[j];
    earnings.add(incomes.earnings, weights);
    gross.add(equivalized(run, beforeTax, scales), weights);
    disposable.add(equivalized(run, incomes.consumption, scales), weights);
  });
  const spread = {
    hours: hours.map((tally) => tally.distribution()),
    workerEarnings: workerEarnings.map((tally) => tally.distribution()),
    earnings: earnings.distribution(),
    gross: gross.distribution(),
    disposable: disposable.distribution(),
  };
  return { budget, outcomes, spread };
}

/** The weighted means of the model's own measures. */
export function measuresOf(behavior: Behavior, budget: Budget): { deadweight_loss?: number } {
  const measures = Object.entries(behavior.measures?.(budget) ?? {});
  return Object.fromEntries(measures.map(([key, values]) => [key, weightedMean(values, budget.sample.weights)]));
}

export function regimeOf({ budget, outcomes, spread }: Situation, povertyLine: number): Regime {
  const means = meansOf(budget, outcomes);
  const [gross, disposable] = [spread.gross, spread.disposable].map(inequalityOf);
  return {
    title: budget.tax.title,
    ...means,
    worker_earnings: byWorker(budget, (w) => dot(spread.workerEarnings[w].values, spread.workerEarnings[w].shares)),
    gross_income: means.consumption + means.net_tax,
    inequality: {
      hours: byWorker(budget, (w) => inequalityOf(spread.hours[w])),
      worker_earnings: byWorker(budget, (w) => inequalityOf(spread.workerEarnings[w])),
      earnings: inequalityOf(spread.earnings),
      gross_income: gross,
      disposable_income: disposable,
      progression: { gini: ratio(disposable.gini, gross.gini), aaberge: ratio(disposable.aaberge, gross.aaberge) },
    },
    poverty_rate: shareBelow(spread.disposable, povertyLine),
    lorenz: { gross_income: lorenzCurve(spread.gross), disposable_income: lorenzCurve(spread.disposable) },
  };
}
