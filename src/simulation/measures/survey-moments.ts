// The survey's own outcomes, with what their standard errors need.
import { choosers, type Worker } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import { dot } from "../../numerics/linear-algebra.js";
import type { Measure } from "../pass/measure.js";
import { choicesIn } from "./regime-choices.js";

/** Σw, Σwx, Σw², Σw²x and Σw²x². */
export type Moments = Float64Array;

/** Hours are rounded to the model's points, as its predictions are. Net tax is at the hours that the survey reports. */
export interface SurveyMoments {
  readonly hours: Readonly<Record<string, Moments>>;
  readonly participation: Readonly<Record<string, Moments>>;
  /** Of the workers who choose. */
  readonly earnings: Moments;
  readonly fixedEarnings: number;
  readonly netTax: Moments;
}

function momentsOf(values: Float64Array, weights: Float64Array): Moments {
  const moments = new Float64Array(5);
  for (let i = 0; i < values.length; i++) {
    const weighted = weights[i] * values[i];
    moments[0] += weights[i];
    moments[1] += weighted;
    moments[2] += weights[i] * weights[i];
    moments[3] += weights[i] * weighted;
    moments[4] += weighted * weighted;
  }
  return moments;
}

export function meanAndError([weight, total, squares, cross, totalSquares]: Moments): [mean: number, error: number] {
  const mean = total / weight;
  return [mean, Math.sqrt(Math.max(0, totalSquares - 2 * mean * cross + mean * mean * squares)) / weight];
}

export const surveyMoments: Measure<undefined, SurveyMoments> = {
  name: "survey",
  compute(block): SurveyMoments {
    const { weights, prices, economy } = block;
    const { budget, choices } = choicesIn(block, "survey");
    const assigned = economy.assignedHours?.();
    const choosing = choosers(budget).map((worker, k) => ({ ...worker, hours: assigned?.[k] ?? worker.hours }));
    const earningsOf = (workers: readonly Worker[]): Float64Array => {
      const earnings = new Float64Array(weights.length);
      for (const { hours, wages } of workers) {
        for (let i = 0; i < hours.length; i++) earnings[i] += prices * (hours[i] * wages[i] || 0);
      }
      return earnings;
    };
    const byWorker = (of: (hours: Float64Array) => Float64Array): Record<string, Moments> =>
      Object.fromEntries(choosing.map(({ name, hours }) => [name, momentsOf(of(hours), weights)]));
    return {
      hours: byWorker((hours) => hours),
      participation: byWorker((hours) => hours.map((worked) => Number(worked > 0))),
      earnings: momentsOf(earningsOf(choosing), weights),
      fixedEarnings: dot(earningsOf(budget.workers.filter(({ fixed }) => fixed)), weights),
      netTax: momentsOf(
        cachedIncomesAt(budget, choices[0]).netTax.map((tax) => prices * tax),
        weights,
      ),
    };
  },
};
