import type { Budget } from "../../budget/budget.js";
import { randomStream } from "../../numerics/random.js";
import type { Outcome, Stages } from "../model.js";
import { wageEquationsIn } from "./stage.js";

/**
 * The outcomes, with the wages that a synthetic survey shows for workers whose wages are imputed: those at which the
 * choices were made. But if everyone chose at the median offer, the survey shows it with the equation's error, so that
 * the first stage can be estimated again.
 */
export function withShownWages(
  { workers }: Budget,
  stages: Stages,
  drawn: readonly Outcome[],
  seed: number,
): { outcomes: Outcome[]; warnings: string[] } {
  const outcomes = new Map(drawn.map((outcome) => [outcome.key.join("."), outcome]));
  const warnings: string[] = [];
  for (const [w, { name, wages }] of workers.entries()) {
    const equation = wageEquationsIn(stages)[name];
    const hours = outcomes.get(`workers.${name}.hours`)?.values;
    if (!equation || !hours) continue;
    const isForEveryone = equation.imputed.workers_with_wage > 0;
    if (!isForEveryone) {
      warnings.push(
        `Wages of "${name}" are imputed for non-workers only, which is not a complete model of wages, so an estimate on this survey need not recover the parameters. Use "for: everyone" for that.`,
      );
    }
    const key = ["workers", name, "wage"];
    const paid = outcomes.get(key.join("."))?.values ?? wages;
    const isAtMedian = isForEveryone && paid.every((wage, i) => hours[i] === 0 || wage === wages[i]);
    const sigma = isAtMedian ? (equation.parameters.find((found) => found.name === "sigma")?.estimate ?? 0) : 0;
    const values = paid.map((wage, i) =>
      hours[i] > 0 ? wage * Math.exp(sigma * randomStream(seed, "shown wages", w, i).normal()) : Number.NaN,
    );
    outcomes.set(key.join("."), { key, values });
  }
  return { outcomes: [...outcomes.values()], warnings };
}
