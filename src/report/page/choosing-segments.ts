// The segments in which someone chooses hours, each with its own budgets and its own fit to the survey.
import type { Budget } from "../../budget/budget.js";
import { sum } from "../../numerics/statistics.js";
import type { DetailedBaseline } from "../../simulation/baseline.js";
import { regimeDistributions } from "../../simulation/measures/distributions.js";
import { regimeTotals } from "../../simulation/measures/totals.js";
import { type ModelFit, modelFitOf } from "../../simulation/model-fit.js";
import { query } from "../../simulation/pass/measure.js";
import { runPass } from "../../simulation/pass/pass.js";
import { IN_FORCE } from "../../simulation/pass/policy.js";
import { everyoneIn, positionsIn } from "../../simulation/population/subsample.js";
import type { Simulator } from "../../simulation/simulator.js";
import { upratingOf } from "../../tax/tax-system.js";

export interface ChoosingSegment {
  /** Null in a fit without segments. */
  readonly name: string | null;
  /** How many of the survey's households it has, and their share of the weight. */
  readonly households: number;
  readonly share: number;
  /** Up to 5,000 of them under the baseline, and then under each reform. */
  readonly budgets: readonly Budget[];
  readonly modelFit: ModelFit;
}

/** As for the whole population, the fit is that of the model as it was estimated. */
async function modelFitIn(simulator: Simulator, segment: number): Promise<ModelFit> {
  const { simulated, fitted, choosersBySegment } = simulator;
  const [from, to] = simulated.starts.slice(segment, segment + 2);
  const starts = simulated.starts.map((_, s) => (s <= segment ? 0 : to - from));
  const households = {
    ...everyoneIn({ starts, weights: simulated.weights.subarray(from, to) }),
    positions: positionsIn(simulated, from, to),
  };
  const estimated = { calibrate: false, prices: upratingOf(fitted.study.tax).prices };
  const queries = {
    observed: query(regimeTotals, { regime: "survey" }, estimated),
    predicted: query(regimeTotals, { regime: IN_FORCE }, estimated),
    observedHours: query(regimeDistributions, { regime: "survey", scope: "fit" }, estimated),
    predictedHours: query(regimeDistributions, { regime: IN_FORCE, scope: "fit" }, estimated),
  };
  const answers = await runPass(simulator, queries, { households, task: "Comparing segments with the survey" });
  return modelFitOf(
    choosersBySegment[segment],
    { sums: answers.observed.sums, distribution: answers.observedHours.distribution },
    { sums: answers.predicted.sums, distribution: answers.predictedHours.distribution },
  );
}

/** `budgets` is by tax system, and then by segment. */
export async function choosingSegments(
  { simulator, modelFit }: DetailedBaseline,
  budgets: readonly (readonly Budget[])[],
): Promise<ChoosingSegment[]> {
  const { fitted, population, choosersBySegment } = simulator;
  const found: ChoosingSegment[] = [];
  for (const [s, { name }] of fitted.segments.entries()) {
    if (choosersBySegment[s].length === 0) continue;
    const weights = population.weights.subarray(population.starts[s], population.starts[s + 1]);
    found.push({
      name,
      households: weights.length,
      share: sum(weights) / sum(population.weights),
      budgets: budgets.map((bySegment) => bySegment[s]),
      modelFit: fitted.segments.length === 1 ? modelFit : await modelFitIn(simulator, s),
    });
  }
  return found;
}
