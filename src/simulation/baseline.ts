// The first pass: the baseline, and all that every reform is measured by.
import { count } from "../input/phrases.js";
import { sharedDoubles } from "../parallel/threads.js";
import { upratingOf, warningsOf } from "../tax/tax-system.js";
import { poorFitWarnings, unexplainedWarnings } from "./fit-warnings.js";
import { householdOutcomes } from "./measures/by-household.js";
import { regimeDistributions } from "./measures/distributions.js";
import type { RegimeKey } from "./measures/regime-choices.js";
import { surveyMoments } from "./measures/survey-moments.js";
import { type RegimeSums, regimeTotals } from "./measures/totals.js";
import { type ModelFit, modelFitOf } from "./model-fit.js";
import { type Query, query } from "./pass/measure.js";
import { type Answer, runPass } from "./pass/pass.js";
import { IN_FORCE } from "./pass/policy.js";
import { checkGroupings, groupingsOf } from "./population/groupings.js";
import type { Grouping } from "./population/groups.js";
import { weightsByPosition } from "./population/subsample.js";
import { wageGroupWarnings } from "./reform/checks.js";
import type { Simulator } from "./simulator.js";

export interface BaselineRequest {
  readonly by?: readonly string[];
  /** Whether to give the derivatives of the totals, for the delta method. */
  readonly slopes?: boolean;
  /** Whether to give distributions, and what welfare figures need. */
  readonly details?: boolean;
  readonly lumpSum?: boolean;
}

export interface Baseline {
  readonly simulator: Simulator;
  readonly totals: Answer<RegimeSums>;
  /** By position: expected disposable income. */
  readonly incomes: Float64Array;
  readonly groupings: readonly Grouping[];
  readonly modelFit: ModelFit;
  readonly warnings: readonly string[];
}

export interface DetailedBaseline extends Baseline {
  readonly distributions: Answer<void>;
}

function subsampleWarnings({ coverage: { observations, simulated } }: Simulator): string[] {
  if (simulated === observations) return [];
  return [
    `A seeded subsample of ${count(simulated, "household")} stands for all ${observations.toLocaleString("en-US")}; the Monte Carlo errors show what that costs. Leave out --subsample to simulate every one.`,
  ];
}

export function simulateBaseline(
  simulator: Simulator,
  request: BaselineRequest & { details: true },
): Promise<DetailedBaseline>;
export function simulateBaseline(simulator: Simulator, request: BaselineRequest): Promise<Baseline>;
export async function simulateBaseline(
  simulator: Simulator,
  { by = [], slopes, details, lumpSum }: BaselineRequest,
): Promise<Baseline | DetailedBaseline> {
  const { baseline: regime, population, calibrate, isBaselineInForce, gridUnit, choosersBySegment, fitted } = simulator;
  checkGroupings(population, by);
  const households = population.weights.length;
  const incomes = sharedDoubles(households);
  const ranked = by.includes("wage-quintile") ? new Set(choosersBySegment.flat()) : [];
  const wages = Object.fromEntries([...ranked].map((name) => [name, sharedDoubles(households).fill(Number.NaN)]));
  const totals = query(regimeTotals, { regime, gridUnit: details ? gridUnit : undefined, lumpSum }, { slopes });
  const distributions = details ? query(regimeDistributions, { regime, scope: "all" }) : undefined;
  // The fit is always that of the model as it was estimated.
  const estimated = { calibrate: false, prices: upratingOf(fitted.study.tax).prices };
  const isAsEstimated = isBaselineInForce && !calibrate;
  const fitQuery = (of: RegimeKey): Query<void> => query(regimeDistributions, { regime: of, scope: "fit" }, estimated);
  const answers = await runPass(
    simulator,
    {
      totals,
      distributions,
      incomes: query(householdOutcomes, { regime, into: { consumption: incomes, wages } }),
      moments: query(surveyMoments, undefined, estimated),
      predicted: isAsEstimated ? totals : query(regimeTotals, { regime: IN_FORCE }, estimated),
      predictedDistributions: (isAsEstimated && distributions) || fitQuery(IN_FORCE),
      observed: query(regimeTotals, { regime: "survey" }, estimated),
      observedDistributions: fitQuery("survey"),
    },
    { task: "Simulating the baseline" },
  );
  const { predicted, predictedDistributions, observed, observedDistributions } = answers;
  const modelFit = modelFitOf(
    [...new Set(choosersBySegment.flat())],
    { sums: observed.sums, distribution: observedDistributions.distribution },
    { sums: predicted.sums, distribution: predictedDistributions.distribution },
  );
  const warnings = [
    ...fitted.warnings,
    ...[fitted.study.tax, simulator.baselineSystem].flatMap(warningsOf),
    ...(calibrate
      ? unexplainedWarnings(answers.totals.sums.unexplained)
      : poorFitWarnings(simulator, answers.moments, predicted, modelFit)),
    ...subsampleWarnings(simulator),
    ...wageGroupWarnings(simulator, by),
  ];
  return {
    simulator,
    totals: answers.totals,
    incomes,
    groupings: groupingsOf(population, by, { incomes, wages }, weightsByPosition(simulator.simulated, households)),
    warnings: [...new Set(warnings)],
    distributions: answers.distributions,
    modelFit,
  };
}
