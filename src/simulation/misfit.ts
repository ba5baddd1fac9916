// Where the model's baseline is far from the survey, so that what it says of a reform is in doubt too.
import { type Budget, choosers, type Worker } from "../budget/budget.js";
import { sum, weightedMean } from "../numerics/statistics.js";
import type { Means } from "./outcomes.js";

/** A mean may miss the survey's by this share, or by two of its standard errors, before that is said. */
const MISFIT = 0.1;

/** The households at the wages that the survey reports, and at imputed ones only where it has none. */
export function asSurveyed(budget: Budget): Budget {
  const workers = budget.workers.map((worker) => {
    const { wages, reportedWages = wages } = worker;
    return { ...worker, wages: reportedWages.map((wage, i) => (Number.isNaN(wage) ? wages[i] : wage)) };
  });
  return { ...budget, workers };
}

function earningsOf(workers: readonly Worker[], { sample }: Budget): Float64Array {
  return sample.weights.map((_, i) => sum(workers.map(({ hours, wages }) => (hours[i] > 0 ? hours[i] * wages[i] : 0))));
}

const show = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 4 });

/** Fixed workers' earnings are left out: the model predicts them perfectly, which would hide a miss. */
export function misfitWarnings(baseline: Budget, predicted: Means): string[] {
  const { weights } = baseline.sample;
  const miss = (what: string, model: number, survey: Float64Array): string[] => {
    const mean = weightedMean(survey, weights);
    const error = Math.sqrt(sum(survey.map((value, i) => (weights[i] * (value - mean)) ** 2))) / sum(weights);
    const isFar = Math.abs(model - mean) > Math.max(MISFIT * mean, 2 * error);
    return isFar ? [`${what} of ${show(model)} against ${show(mean)}`] : [];
  };
  const choosing = choosers(asSurveyed(baseline));
  const fixed = baseline.workers.filter((worker) => worker.fixed);
  const earnings = miss(
    `for ${choosing.map(({ name }) => `"${name}"`).join(" and ")}, mean earnings`,
    predicted.earnings - weightedMean(earningsOf(fixed, baseline), weights),
    earningsOf(choosing, baseline),
  );
  const misses = choosing.flatMap(({ name, hours }) => [
    ...miss(`for "${name}", mean hours`, predicted.hours[name], hours),
    ...miss(
      `for "${name}", participation`,
      predicted.participation[name],
      hours.map((worked) => Number(worked > 0)),
    ),
  ]);
  if (misses.length + earnings.length === 0) return [];
  const cause =
    earnings.length > 0 && choosing.some(({ reportedWages }) => reportedWages)
      ? " An imputed wage is the median offer, which lies below the mean."
      : "";
  return [
    `The model's baseline misses the survey: ${[...misses, ...earnings].join("; ")}.${cause} Simulated changes may be off by as much, and intervals do not allow for that.`,
  ];
}
