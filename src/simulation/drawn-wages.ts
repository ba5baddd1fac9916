// A model that draws wages itself makes no use of a worker's own, so nothing can be keyed to that.
import { choosers, type Worker } from "../budget/budget.js";
import { thetaOf } from "../fits/fit.js";
import { namesIn } from "../formula/parse.js";
import { faultAt } from "../input/place.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { Population } from "./analysis.js";

/** Whether some household that passes `test` is simulated at another wage than the one that it has in the budget. */
function isDrawn({ fitted, economy, baseline }: Population, worker: Worker, test: (i: number) => boolean): boolean {
  const k = choosers(baseline).indexOf(worker);
  for (const { from, households, starts, hours, wages } of economy
    .behavior(thetaOf(fitted.fit), "coarse")
    .choices(baseline)) {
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

function remedyFor({ economy }: Population, { wageErrors }: Worker): string {
  if (economy.wageSettings) return "Simulate with --wages given";
  return wageErrors
    ? 'Estimate with "wage_errors: ignore"'
    : "Estimate with impute_wage in place of offers.wage_covariates";
}

/** A minimum wage's factor, worked out at one wage, would be applied to all the others that the household may get. */
export function requireOwnWages(population: Population, { wageFactors }: TaxSystem): void {
  const specs = population.fitted.fit.spec.workers as Record<string, { readonly wage: unknown }>;
  for (const worker of choosers(population.baseline)) {
    const factor = wageFactors?.get(worker.name);
    if (!factor) continue;
    const used = namesIn(String(factor.value)).find((name) =>
      [`${worker.name}.wage`, specs[worker.name].wage].includes(name),
    );
    if (used === undefined || !isDrawn(population, worker, () => true)) continue;
    throw faultAt(
      factor.place,
      `This factor depends on ${used}, but the model draws wages for "${worker.name}" from a distribution, so it would multiply other wages than the one that it was worked out for. ${remedyFor(population, worker)}, or let the factor depend on other columns only.`,
    );
  }
}

/** Groups by a predicted wage are sound whatever is drawn around it. Groups by an observed one are not. */
export function wageGroupWarnings(population: Population, by: readonly string[] = []): string[] {
  if (!by.includes("wage-quintile")) return [];
  const remedy = population.economy.wageSettings ? "Use --wages given" : "Group by what explains the wage";
  return choosers(population.baseline)
    .filter((worker) => isDrawn(population, worker, (i) => worker.hours[i] > 0 && !worker.wageErrors?.[i]))
    .map(
      ({ name }) =>
        `The quintiles sort by the observed wage of "${name}", but the model draws wages anew, so the groups differ less than low and high earners do. ${remedy}.`,
    );
}
