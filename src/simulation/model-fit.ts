// The survey against the model's prediction under the baseline.
import { choosers, observedJobs } from "../budget/budget.js";
import { sum } from "../numerics/statistics.js";
import { type Band, bandOf, bandsBetween, hoursBands, predictedShares, roundWidth } from "./bands.js";
import { type Distribution, quantileOf, shareBelow } from "./distribution.js";
import { asSurveyed } from "./misfit.js";
import { type Means, meansOf } from "./outcomes.js";
import { type Situation, situationOf } from "./regime.js";

/** Shares of households. */
export interface HistogramBar extends Band {
  readonly observed: number;
  readonly predicted: number;
}

export interface ModelFit {
  /** Incomes are what the tax system gives at the observed hours and wages. */
  readonly observed: Means;
  readonly predicted: Means;
  /** For each worker who chooses. The first bar is no work. */
  readonly hours: Readonly<Record<string, readonly HistogramBar[]>>;
  readonly disposable_income: readonly HistogramBar[];
}

const BARS = 16;

function incomeBars(observed: Distribution, predicted: Distribution): HistogramBar[] {
  const [low, high] = [0.01, 0.99].map((share) => quantileOf(predicted, share));
  const width = high > low ? roundWidth((high - low) / BARS) : 1;
  const first = Math.floor(low / width) + 1;
  const edges = Array.from({ length: Math.floor(high / width) - first + 1 }, (_, n) => (first + n) * width);
  return bandsBetween(edges).map((band) => {
    const share = (incomes: Distribution): number =>
      shareBelow(incomes, band.to ?? Infinity) - shareBelow(incomes, band.from ?? -Infinity);
    return { ...band, observed: share(observed), predicted: share(predicted) };
  });
}

export function modelFitOf({ budget, outcomes, spread }: Situation, scales?: Float64Array): ModelFit {
  const { weights, households } = budget.sample;
  const probabilities = new Float64Array(households).fill(1);
  const survey = situationOf(asSurveyed(budget), [{ ...observedJobs(budget), probabilities }], scales);
  const total = sum(weights);
  const hours = choosers(budget).map((worker) => {
    const own = spread.hours[budget.workers.indexOf(worker)];
    const bands = hoursBands(own, BARS);
    const observed = bands.map(() => 0);
    for (let i = 0; i < households; i++) observed[bandOf(bands, worker.hours[i])] += weights[i] / total;
    const predicted = predictedShares(own, bands);
    return [
      worker.name,
      bands.map((band, n) => ({ ...band, observed: observed[n], predicted: predicted[n] })),
    ] as const;
  });
  return {
    observed: meansOf(budget, survey.outcomes),
    predicted: meansOf(budget, outcomes),
    hours: Object.fromEntries(hours),
    disposable_income: incomeBars(survey.spread.disposable, spread.disposable),
  };
}
