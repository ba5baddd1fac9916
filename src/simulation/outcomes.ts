import { type Budget, choosers, incomesAt } from "../budget/budget.js";
import { weightedMean } from "../numerics/statistics.js";
import type { Choices } from "./behavior.js";

/** Expected values, household by household. Lists go by worker, the fixed ones too. */
export interface Outcomes {
  readonly hours: readonly Float64Array[];
  readonly participation: readonly Float64Array[];
  readonly earnings: Float64Array;
  readonly netTax: Float64Array;
  readonly consumption: Float64Array;
}

/** Weighted means a household. */
export interface Means {
  readonly hours: Readonly<Record<string, number>>;
  readonly participation: Readonly<Record<string, number>>;
  readonly earnings: number;
  readonly net_tax: number;
  readonly consumption: number;
}

/** Adds each household's Σ probability · value to its total. */
function accumulate(
  totals: Float64Array,
  { from, households, starts, probabilities }: Choices,
  values: Float64Array,
): void {
  for (let i = 0; i < households; i++) {
    let total = 0;
    for (let j = starts[i]; j < starts[i + 1]; j++) total += probabilities[j] * values[j];
    totals[from + i] += total;
  }
}

/** Adds each household's chance of working. */
function accumulateWork(
  totals: Float64Array,
  { from, households, starts, probabilities }: Choices,
  hours: Float64Array,
): void {
  for (let i = 0; i < households; i++) {
    for (let j = starts[i]; j < starts[i + 1]; j++) if (hours[j] > 0) totals[from + i] += probabilities[j];
  }
}

/** What the choices bring under a budget, which need not be the one under which they were made. */
export function outcomesOf(budget: Budget, choices: Iterable<Choices>): Outcomes {
  const blank = (): Float64Array => new Float64Array(budget.sample.households);
  const hours = budget.workers.map((worker) => (worker.fixed ? worker.hours : blank()));
  const participation = budget.workers.map((worker) =>
    worker.fixed ? worker.hours.map((h) => Number(h > 0)) : blank(),
  );
  const totals = { earnings: blank(), netTax: blank(), consumption: blank() };
  for (const run of choices) {
    const incomes = incomesAt(budget, run);
    for (const key of ["earnings", "netTax", "consumption"] as const) accumulate(totals[key], run, incomes[key]);
    choosers(budget).forEach((worker, k) => {
      accumulate(hours[budget.workers.indexOf(worker)], run, run.hours[k]);
      accumulateWork(participation[budget.workers.indexOf(worker)], run, run.hours[k]);
    });
  }
  return { hours, participation, ...totals };
}

export function meansOf(
  { workers, sample }: Budget,
  outcomes: Outcomes,
  weights: Float64Array = sample.weights,
): Means {
  const mean = (values: Float64Array): number => weightedMean(values, weights);
  const byWorker = (lists: readonly Float64Array[]): Record<string, number> =>
    Object.fromEntries(workers.map((worker, w) => [worker.name, mean(lists[w])]));
  return {
    hours: byWorker(outcomes.hours),
    participation: byWorker(outcomes.participation),
    earnings: mean(outcomes.earnings),
    net_tax: mean(outcomes.netTax),
    consumption: mean(outcomes.consumption),
  };
}
