// Checks of a reform against the model and the survey, made on a few thousand households before anyone is simulated.
import { type Budget, choosers, type Worker } from "../../budget/budget.js";
import { budgetUnder } from "../../budget/scenario.js";
import { taxWarnings } from "../../budget/tax-checks.js";
import { thetaOf } from "../../fits/fit.js";
import type { FittedStudy } from "../../fits/reopen.js";
import type { FittedSegment } from "../../fits/segment-reopening.js";
import { namesIn } from "../../formula/parse.js";
import { suggest } from "../../input/phrases.js";
import { faultAt } from "../../input/place.js";
import type { Economy } from "../../models/model.js";
import { memoize } from "../../numerics/memoize.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { forWorkers } from "../pass/policy.js";
import { type Simulator, sampledEconomy } from "../simulator.js";

const CHECKED = 5000;

interface SegmentSample extends FittedSegment {
  readonly economy: Economy;
}

const samplesOf = memoize((fitted: FittedStudy): SegmentSample[] =>
  fitted.segments.map((segment) => ({ ...segment, economy: sampledEconomy(fitted, segment, CHECKED) })),
);

/** By segment: up to 5,000 of its households under a system, as it is written. */
export function sampledBudgets({ fitted }: Simulator, system: TaxSystem): Budget[] {
  return samplesOf(fitted).map(({ economy: { baseline } }) =>
    system === fitted.study.tax ? baseline : budgetUnder(baseline, forWorkers(system, baseline.workers)),
  );
}

/** Whether some household that passes `test` is simulated at another wage than the one that it has in the budget. */
function isDrawn(
  { settings }: FittedStudy,
  { fit, economy }: SegmentSample,
  worker: Worker,
  test: (i: number) => boolean,
): boolean {
  const k = choosers(economy.baseline).indexOf(worker);
  const behavior = economy.behavior(thetaOf(fit), "coarse", settings);
  for (const { from, households, starts, hours, wages } of behavior.choices(economy.baseline)) {
    const own = wages?.[k];
    if (!own) return false;
    for (let i = 0; i < households; i++) {
      if (!test(from + i)) continue;
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        if (hours[k][j] > 0 && own[j] !== worker.wages[from + i]) return true;
      }
    }
  }
  return false;
}

function remedyFor({ wageSettings }: Economy, { wageErrors }: Worker): string {
  if (wageSettings) return "Simulate with --wages given";
  return wageErrors
    ? 'Impute wages in two stages, with "wage_errors: ignore"'
    : "Estimate with impute_wage in place of offers.wage_covariates";
}

/** A minimum wage's factor, worked out at one wage, would be applied to all the others that the household may get. */
function requireOwnWages(fitted: FittedStudy, sample: SegmentSample, { wageFactors }: TaxSystem): void {
  const specs = sample.fit.spec.workers as Record<string, { readonly wage: unknown }>;
  for (const worker of choosers(sample.economy.baseline)) {
    const factor = wageFactors?.get(worker.name);
    if (!factor) continue;
    const used = namesIn(String(factor.value)).find((name) =>
      [`${worker.name}.wage`, specs[worker.name].wage].includes(name),
    );
    if (used === undefined || !isDrawn(fitted, sample, worker, () => true)) continue;
    throw faultAt(
      factor.place,
      `This factor depends on ${used}, but the model draws wages for "${worker.name}" from a distribution, so it would multiply other wages than the one that it was worked out for. ${remedyFor(sample.economy, worker)}, or let the factor depend on other columns only.`,
    );
  }
}

/** Refuses a system that cannot be meant or simulated, and gives the warnings about one that can. */
export function checkSystem(simulator: Simulator, system: TaxSystem): string[] {
  const { fitted, workers } = simulator;
  for (const [name, { place }] of system.wageFactors ?? []) {
    if (!workers.includes(name)) throw faultAt(place, `No worker is named "${name}". ${suggest(name, workers)}`);
  }
  const budgets = sampledBudgets(simulator, system);
  for (const sample of samplesOf(fitted)) requireOwnWages(fitted, sample, system);
  return [...new Set(budgets.flatMap((budget) => taxWarnings(budget, system)))];
}

/** Groups by a predicted wage are sound whatever is drawn around it. Groups by an observed one are not. */
export function wageGroupWarnings({ fitted }: Simulator, by: readonly string[]): string[] {
  if (!by.includes("wage-quintile")) return [];
  return samplesOf(fitted).flatMap((sample) => {
    const remedy = sample.economy.wageSettings ? "Use --wages given" : "Group by what explains the wage";
    return choosers(sample.economy.baseline)
      .filter((worker) => isDrawn(fitted, sample, worker, (i) => worker.hours[i] > 0 && !worker.wageErrors?.[i]))
      .map(
        ({ name }) =>
          `The quintiles sort by the observed wage of "${name}", but the model draws wages anew, so the groups differ less than low and high earners do. ${remedy}.`,
      );
  });
}
