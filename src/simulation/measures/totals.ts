// Weighted sums of hours and money over every household's jobs.
import { type Budget, choosers, type Incomes } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import type { Choices } from "../../models/behavior.js";
import { dot, dots } from "../../numerics/linear-algebra.js";
import { sum } from "../../numerics/statistics.js";
import { GRID_POINTS, type GridPlaces, placesOnGrid } from "../distribution/income-grid.js";
import { mapValues, type OutcomeSums, type WorkerSums } from "../means.js";
import type { Block, Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { addSums } from "../pass/sums.js";
import { jobWeights } from "./outcomes.js";
import { choicesIn, equivalized, type RegimeKey, untaxed } from "./regime-choices.js";

export interface RevenueSums {
  readonly netTax: number;
  /** The rules that the tax file reports. */
  readonly rules: Readonly<Record<string, number>>;
}

export interface RegimeSums extends OutcomeSums, RevenueSums {
  readonly persons: number;
  /** Where the model measures welfare at other hours than those worked: net tax there, less `netTax`. */
  readonly desiredTaxGap?: number;
  /** The model's own measures, and the number of responding households whose model has none. */
  readonly measures?: Readonly<Record<string, number>>;
  readonly unmeasured?: number;
  /** The head taxes that are as bad for households as this tax. */
  readonly headTax?: number;
  /** The weight of persons, and of children, at each point of the income grid. */
  readonly personsByIncome?: Float64Array;
  readonly childrenByIncome?: Float64Array;
  /** The number of rows whose observed job no taste explains. */
  readonly unexplained: number;
}

export interface TotalsArgs {
  readonly regime: RegimeKey;
  /** If given, the sums include the income grid and what welfare figures need. */
  readonly gridUnit?: number;
  readonly lumpSum?: boolean;
}

let spare = new Float64Array(0);

/** The result is overwritten by the next call: there is one for every parameter, and fresh memory is slow. */
function weightsOf({ weights }: Block, run: Choices): Float64Array {
  if (spare.length < run.probabilities.length) spare = new Float64Array(run.probabilities.length);
  return jobWeights(run, weights, spare);
}

function moneyIn(
  { prices }: Block,
  weights: Float64Array,
  { netTax, rules }: Incomes,
  more: readonly Float64Array[] = [],
): { readonly revenue: RevenueSums; readonly more: readonly number[] } {
  const names = Object.keys(rules);
  const [tax, ...others] = dots(weights, [netTax, ...Object.values(rules), ...more]).map((total) => prices * total);
  return {
    revenue: { netTax: tax, rules: Object.fromEntries(names.map((name, k) => [name, others[k]])) },
    more: others.slice(names.length),
  };
}

function revenueIn(block: Block, budget: Budget, choices: Iterable<Choices>): RevenueSums {
  let total: RevenueSums | undefined;
  for (const run of choices) {
    total = addSums(total, moneyIn(block, weightsOf(block, run), cachedIncomesAt(budget, run)).revenue);
  }
  return total as RevenueSums;
}

function workSums(hours: Float64Array, weights: Float64Array): WorkerSums {
  let total = 0;
  let working = 0;
  let idle = 0;
  for (let j = 0; j < weights.length; j++) {
    total += weights[j] * hours[j];
    if (hours[j] > 0) working += weights[j];
    else idle += weights[j];
  }
  return { households: 0, hours: total, working, idle };
}

const gridPlaces = new WeakMap<Incomes, GridPlaces & { readonly key: string }>();

function weightsByIncome(
  block: Block,
  run: Choices,
  incomes: Incomes,
  unit: number,
  counts: Float64Array,
): Float64Array {
  const key = `${unit} ${block.prices}`;
  if (gridPlaces.get(incomes)?.key !== key) {
    gridPlaces.set(incomes, { key, ...placesOnGrid(equivalized(block, run, incomes.consumption), unit) });
  }
  const { points, parts } = gridPlaces.get(incomes) as GridPlaces;
  const { from, households, starts, probabilities } = run;
  const grid = new Float64Array(GRID_POINTS);
  for (let i = 0; i < households; i++) {
    const count = counts[from + i];
    if (count === 0) continue;
    for (let j = starts[i], end = starts[i + 1]; j < end; j++) {
      const weight = count * probabilities[j];
      const upper = weight * parts[j];
      grid[points[j]] += weight - upper;
      grid[points[j] + 1] += upper;
    }
  }
  return grid;
}

function sumsOverJobs(block: Block, budget: Budget, run: Choices, unit?: number): Partial<RegimeSums> {
  const weights = weightsOf(block, run);
  const incomes = cachedIncomesAt(budget, run);
  const { revenue, more } = moneyIn(block, weights, incomes, [incomes.earnings, incomes.consumption]);
  const onGrid = (counts?: Float64Array): Float64Array | undefined =>
    unit === undefined ? undefined : counts && weightsByIncome(block, run, incomes, unit, counts);
  return {
    ...revenue,
    earnings: more[0],
    consumption: more[1],
    workers: Object.fromEntries(choosers(budget).map(({ name }, k) => [name, workSums(run.hours[k], weights)])),
    personsByIncome: onGrid(block.persons),
    childrenByIncome: onGrid(block.children),
  };
}

/** What no choice changes. */
function constantSums({ weights, persons, behavior }: Block, budget: Budget): Partial<RegimeSums> {
  const households = sum(weights);
  const none = { hours: 0, working: 0, idle: 0 };
  const workers = budget.workers.map(({ name, fixed, hours }) => [
    name,
    { ...(fixed ? workSums(hours, weights) : none), households },
  ]);
  return {
    households,
    persons: sum(persons),
    workers: Object.fromEntries(workers),
    unmeasured: behavior.measures || choosers(budget).length === 0 ? 0 : weights.length,
    unexplained: sum(behavior.unexplained ?? []),
  };
}

function welfareSums(block: Block, budget: Budget, netTax: number, lumpSum?: boolean): Partial<RegimeSums> {
  const { behavior, weights, prices } = block;
  const total = (amounts: Float64Array): number => prices * dot(amounts, weights);
  return {
    desiredTaxGap: behavior.desiredChoices && revenueIn(block, budget, behavior.desiredChoices(budget)).netTax - netTax,
    measures: mapValues(behavior.measures?.(budget) ?? {}, total),
    headTax: lumpSum ? 0 - total(behavior.equivalentVariation(untaxed(budget), budget)) : undefined,
  };
}

export const regimeTotals: Measure<TotalsArgs, RegimeSums> = {
  name: "totals",
  isLinear: true,
  compute(block, { regime, gridUnit, lumpSum }): RegimeSums {
    const { budget, choices } = choicesIn(block, regime);
    let sums = block.isDerivative ? {} : constantSums(block, budget);
    for (const run of choices) sums = addSums(sums, sumsOverJobs(block, budget, run, gridUnit));
    if (gridUnit !== undefined) sums = addSums(sums, welfareSums(block, budget, sums.netTax as number, lumpSum));
    return sums as RegimeSums;
  },
};

/** What one policy raises from the jobs that are chosen under another, or under itself. */
export const revenueTotals: Measure<{ readonly policy: Policy; readonly chosenUnder?: Policy }, RevenueSums> = {
  name: "revenue",
  isLinear: true,
  compute: (block, { policy, chosenUnder = policy }) =>
    revenueIn(block, block.budgetUnder(policy), block.choices(block.budgetUnder(chosenUnder))),
};
