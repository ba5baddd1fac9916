import { type Budget, choosers, type Incomes, incomesAt } from "../budget/budget.js";
import type { Behavior, Choices } from "../models/behavior.js";
import { weightedMean } from "../numerics/statistics.js";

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

/** Adds each household's chances of working and of not working. */
function accumulateWork(
  working: Float64Array,
  idle: Float64Array,
  { from, households, starts, probabilities }: Choices,
  hours: Float64Array,
): void {
  for (let i = 0; i < households; i++) {
    let [some, none] = [0, 0];
    for (let j = starts[i]; j < starts[i + 1]; j++) {
      if (hours[j] > 0) some += probabilities[j];
      else none += probabilities[j];
    }
    working[from + i] += some;
    idle[from + i] += none;
  }
}

/** Expected hours and participation alone, which need no tax to be computed. `visit` sees each run of choices. */
export function supplyOf(budget: Budget, choices: Iterable<Choices>, visit?: (run: Choices) => void): Supply {
  const choosing = choosers(budget);
  const [hours, working, idle] = [0, 1, 2].map(() => choosing.map(() => new Float64Array(budget.sample.households)));
  for (const run of choices) {
    for (let k = 0; k < choosing.length; k++) {
      accumulate(hours[k], run, run.hours[k]);
      accumulateWork(working[k], idle[k], run, run.hours[k]);
    }
    visit?.(run);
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

/** What the choices bring under a budget, which need not be the one under which they were made. */
export function outcomesOf(
  budget: Budget,
  choices: Iterable<Choices>,
  visit?: (run: Choices, incomes: Incomes) => void,
): Outcomes {
  const blank = (): Float64Array => new Float64Array(budget.sample.households);
  const totals = { earnings: blank(), netTax: blank(), consumption: blank() };
  const supply = supplyOf(budget, choices, (run) => {
    const incomes = incomesAt(budget, run);
    for (const key of ["earnings", "netTax", "consumption"] as const) accumulate(totals[key], run, incomes[key]);
    visit?.(run, incomes);
  });
  return { ...supply, ...totals };
}

/** Mean net tax a household. */
export function revenueOf(budget: Budget, choices: Iterable<Choices>): number {
  const netTax = new Float64Array(budget.sample.households);
  for (const run of choices) accumulate(netTax, run, incomesAt(budget, run).netTax);
  return weightedMean(netTax, budget.sample.weights);
}

export function byWorker<Value>({ workers }: Budget, figure: (w: number) => Value): Record<string, Value> {
  return Object.fromEntries(workers.map((worker, w) => [worker.name, figure(w)]));
}

export function meansOf(budget: Budget, outcomes: Outcomes, weights: Float64Array = budget.sample.weights): Means {
  const mean = (values: Float64Array): number => weightedMean(values, weights);
  return {
    hours: byWorker(budget, (w) => mean(outcomes.hours[w])),
    participation: byWorker(budget, (w) => mean(outcomes.participation[w])),
    earnings: mean(outcomes.earnings),
    net_tax: mean(outcomes.netTax),
    consumption: mean(outcomes.consumption),
  };
}

/** The means once behavior has responded to the budget. */
export function meansUnder(behavior: Behavior, budget: Budget): Means {
  return meansOf(budget, outcomesOf(budget, behavior.choices(budget)));
}

export function changeIn(before: Means, after: Means): Means {
  const each = (key: "hours" | "participation"): Record<string, number> =>
    Object.fromEntries(Object.entries(after[key]).map(([name, value]) => [name, value - before[key][name]]));
  return {
    hours: each("hours"),
    participation: each("participation"),
    earnings: after.earnings - before.earnings,
    net_tax: after.net_tax - before.net_tax,
    consumption: after.consumption - before.consumption,
  };
}

/** A ratio that means something only over a positive base. */
export function ratio(part: number | null, base: number | null): number | null {
  return part !== null && base !== null && base > 0 ? part / base : null;
}
