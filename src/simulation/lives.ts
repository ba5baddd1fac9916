// Households with all that is unobserved drawn, so that the same one can be followed from one budget to another.
import { type Budget, incomesAt } from "../budget/budget.js";
import { changesNothing, withUntaxedSum } from "../budget/scenario.js";
import type { Behavior } from "../models/behavior.js";
import { ascendingOrder, sum, weightedMean } from "../numerics/statistics.js";
import { byWorker, meansOf, type Outcomes } from "./outcomes.js";
import { type FullMeans, workIn } from "./regime.js";

/** Each household of a sample, `count` times over. Household i has the draws i·count up to (i + 1)·count. */
export interface Panel {
  readonly behavior: Behavior;
  readonly baseline: Budget;
  readonly count: number;
  readonly seed: number;
}

/** One value for each draw. */
export interface Lives extends Outcomes {
  readonly workerEarnings: readonly Float64Array[];
}

/** A household's value, repeated for each of its draws. */
export function byDraw({ count }: Panel, values: Float64Array): Float64Array {
  const repeated = new Float64Array(values.length * count);
  for (let i = 0; i < values.length; i++) repeated.fill(values[i], i * count, (i + 1) * count);
  return repeated;
}

export function livesUnder({ behavior, baseline, count, seed }: Panel, budget: Budget): Lives {
  const blank = (): Float64Array => new Float64Array(baseline.sample.households * count);
  const [hours, workerEarnings] = [0, 1].map(() => baseline.workers.map(blank));
  const totals = { earnings: blank(), netTax: blank(), consumption: blank() };
  for (const draws of behavior.draws(count, seed)) {
    const jobs = draws.choose(budget);
    const [incomes, work] = [incomesAt(budget, jobs), workIn(budget, jobs)];
    for (const key of ["earnings", "netTax", "consumption"] as const) totals[key].set(incomes[key], jobs.from * count);
    for (let w = 0; w < hours.length; w++) {
      hours[w].set(work.hours[w], jobs.from * count);
      workerEarnings[w].set(work.earnings[w], jobs.from * count);
    }
  }
  return { hours, participation: hours.map((own) => own.map((h) => Number(h > 0))), workerEarnings, ...totals };
}

/** The equivalent variation in each draw. */
export function drawnGains({ behavior, baseline, count, seed }: Panel, from: Budget, to: Budget): Float64Array {
  const gains = new Float64Array(baseline.sample.households * count);
  if (changesNothing(from, to)) return gains;
  let filled = 0;
  for (const draws of behavior.draws(count, seed)) {
    const own = draws.equivalentVariation(from, to);
    gains.set(own, filled);
    filled += own.length;
  }
  return gains;
}

/** Lives under `budget` when each draw gets the untaxed sum that restores its utility under the baseline. */
export function compensatedLives(panel: Panel, budget: Budget): Lives {
  const { baseline, count } = panel;
  const sums = drawnGains(panel, budget, baseline);
  const columnsOf = (lives: Lives): Float64Array[] => Object.values(lives).flat();
  // A budget holds one sum for each household, so the draws are taken one at a time.
  const turn = (draw: number): Lives => {
    const own = baseline.nonlaborIncome.map((_, i) => sums[i * count + draw]);
    return livesUnder(panel, withUntaxedSum(budget, own));
  };
  const lives = turn(0);
  const columns = columnsOf(lives);
  for (let draw = 1; draw < count; draw++) {
    columnsOf(turn(draw)).forEach((values, c) => {
      for (let j = draw; j < values.length; j += count) columns[c][j] = values[j];
    });
  }
  return lives;
}

export function meansOfLives({ baseline }: Panel, lives: Lives, weights: Float64Array): FullMeans {
  const means = meansOf(baseline, lives, weights);
  return {
    ...means,
    worker_earnings: byWorker(baseline, (w) => weightedMean(lives.workerEarnings[w], weights)),
    gross_income: means.consumption + means.net_tax,
  };
}

export function disposableIncomes(panel: Panel, { consumption }: Lives, scales?: Float64Array): Float64Array {
  return scales ? byDraw(panel, scales).map((scale, j) => consumption[j] / scale) : consumption;
}

/** Each draw's decile, from 0, by the middle of its weight. Ties keep their order, so that no change moves nobody. */
export function decilesOf(incomes: Float64Array, weights: Float64Array): Float64Array {
  const deciles = new Float64Array(incomes.length);
  const total = sum(weights);
  let below = 0;
  for (const j of ascendingOrder(incomes)) {
    deciles[j] = Math.min(9, Math.floor((10 * (below + weights[j] / 2)) / total));
    below += weights[j];
  }
  return deciles;
}
