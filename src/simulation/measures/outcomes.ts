// What each household of a block is expected to work, earn and pay.
import { type Budget, choosers } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import { countJobs, type Jobs } from "../../budget/jobs.js";
import type { Choices } from "../../models/behavior.js";

/** Expected values, household by household. Lists go by worker, the fixed ones too. */
export interface Supply {
  readonly hours: readonly Float64Array[];
  readonly participation: readonly Float64Array[];
}

export interface Outcomes extends Supply {
  readonly earnings: Float64Array;
  readonly netTax: Float64Array;
  readonly consumption: Float64Array;
}

/** Adds each household's Σ probability · value to its total. */
function accumulate(
  totals: Float64Array,
  { from, households, starts, probabilities }: Choices,
  values: Float64Array,
): void {
  for (let i = 0, j = 0; i < households; i++) {
    let total = 0;
    for (const end = starts[i + 1]; j < end; j++) total += probabilities[j] * values[j];
    totals[from + i] += total;
  }
}

/** Adds each household's probabilities of working and of not working. */
function accumulateWork(
  working: Float64Array,
  idle: Float64Array,
  { from, households, starts, probabilities }: Choices,
  hours: Float64Array,
): void {
  for (let i = 0; i < households; i++) {
    let some = 0;
    let none = 0;
    for (let j = starts[i]; j < starts[i + 1]; j++) {
      if (hours[j] > 0) some += probabilities[j];
      else none += probabilities[j];
    }
    working[from + i] += some;
    idle[from + i] += none;
  }
}

/** Expected hours and participation alone, which need no tax to be computed. */
export function supplyOf(budget: Budget, choices: Iterable<Choices>): Supply {
  const choosing = choosers(budget);
  const [hours, working, idle] = [0, 1, 2].map(() => choosing.map(() => new Float64Array(budget.sample.households)));
  for (const run of choices) {
    for (let k = 0; k < choosing.length; k++) {
      accumulate(hours[k], run, run.hours[k]);
      accumulateWork(working[k], idle[k], run, run.hours[k]);
    }
  }
  return {
    hours: budget.workers.map((worker) => hours[choosing.indexOf(worker)] ?? worker.hours),
    participation: budget.workers.map((worker) => {
      const k = choosing.indexOf(worker);
      // As a ratio, so that whoever always works has exactly 1.
      return k < 0 ? worker.hours.map((h) => Number(h > 0)) : working[k].map((p, i) => p / (p + idle[k][i]));
    }),
  };
}

/** Amounts in the survey's prices, at another price level. */
export function inPrices(amounts: Float64Array, prices: number): Float64Array {
  return prices === 1 ? amounts : amounts.map((amount) => prices * amount);
}

export function expectedIncome(
  budget: Budget,
  choices: readonly Choices[],
  key: "earnings" | "netTax" | "consumption",
  prices: number,
): Float64Array {
  const totals = new Float64Array(budget.sample.households);
  for (const run of choices) accumulate(totals, run, cachedIncomesAt(budget, run)[key]);
  return inPrices(totals, prices);
}

export function outcomesOf(budget: Budget, choices: readonly Choices[], prices: number): Outcomes {
  const [earnings, netTax, consumption] = (["earnings", "netTax", "consumption"] as const).map((key) =>
    expectedIncome(budget, choices, key, prices),
  );
  return { ...supplyOf(budget, choices), earnings, netTax, consumption };
}

/** A household's value, repeated for each of its jobs. */
export function byJob(jobs: Jobs, values: Float64Array, first: number = jobs.from): Float64Array {
  const { households, starts } = jobs;
  const repeated = new Float64Array(countJobs(jobs));
  for (let i = 0, j = 0; i < households; i++) for (; j < starts[i + 1]; j++) repeated[j] = values[first + i];
  return repeated;
}

/** Each job's probability times its household's weight, in the first places of `into` if that is given. */
export function jobWeights(
  { from, households, starts, probabilities }: Choices,
  weights: Float64Array,
  into?: Float64Array,
): Float64Array {
  const weighted = into?.subarray(0, starts[households]) ?? new Float64Array(starts[households]);
  for (let i = 0, j = 0; i < households; i++) {
    const weight = weights[from + i];
    for (const end = starts[i + 1]; j < end; j++) weighted[j] = weight * probabilities[j];
  }
  return weighted;
}
