// Budget lines averaged over households, since any one household's line would be microdata.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { evenStarts } from "../../kernel/frame.js";
import { sum, weightedMean } from "../../numerics/statistics.js";
import { runsOf } from "../../survey/sample.js";

export interface BudgetPoint {
  readonly hours: number;
  readonly income: number;
  /** The share of the extra earnings that goes to net tax, over the step to the next point. */
  readonly marginalRate: number;
}

const STEPS = 60;

/** Whoever has no wage in the survey gets the mean of the others'. Undefined if nobody lacks one. */
function knownWages(wages: Float64Array, weights: Float64Array): Float64Array | undefined {
  if (wages.every((wage) => wage > 0)) return undefined;
  const mean = weightedMean(
    wages.map((wage) => wage || 0),
    weights.map((weight, i) => (wages[i] > 0 ? weight : 0)),
  );
  return wages.map((wage) => (wage > 0 ? wage : mean));
}

/** Mean disposable income as one chooser's hours run from 0 to `maxHours`, any other worker's staying as observed. */
export function meanBudgetLine(budget: Budget, chooser: number, maxHours: number): BudgetPoint[] {
  const { weights, households } = budget.sample;
  const workers = choosers(budget);
  const wages = workers.map((worker) => knownWages(worker.wages, weights));
  const points = STEPS + 2;
  const hoursAt = (n: number): number => (n * maxHours) / STEPS;
  const [income, earned, taxed] = [0, 1, 2].map(() => new Float64Array(points));
  for (const [from, to] of runsOf(households, points)) {
    const byJob = (value: (i: number, n: number) => number): Float64Array =>
      new Float64Array((to - from) * points).map((_, j) => value(from + Math.floor(j / points), j % points));
    const { consumption, earnings, netTax } = incomesAt(budget, {
      from,
      households: to - from,
      starts: evenStarts(to - from, points),
      hours: workers.map((worker, k) => byJob((i, n) => (k === chooser ? hoursAt(n) : worker.hours[i]))),
      wages: wages.map((own) => own && byJob((i) => own[i])),
    });
    for (let j = 0; j < consumption.length; j++) {
      const weight = weights[from + Math.floor(j / points)];
      income[j % points] += weight * consumption[j];
      earned[j % points] += weight * earnings[j];
      taxed[j % points] += weight * netTax[j];
    }
  }
  const total = sum(weights);
  return Array.from({ length: STEPS + 1 }, (_, n) => ({
    hours: hoursAt(n),
    income: income[n] / total,
    marginalRate: (taxed[n + 1] - taxed[n]) / (earned[n + 1] - earned[n]),
  }));
}
