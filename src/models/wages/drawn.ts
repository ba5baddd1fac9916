import type { Budget } from "../../budget/budget.js";
import { randomStream } from "../../numerics/random.js";
import type { Outcome } from "../model.js";

/**
 * The wages that a synthetic survey shows for workers whose wages are imputed, unless the model has drawn them itself.
 * Where everyone's is imputed, choices were made at the median offer, and the survey shows it with the equation's
 * error, so that the first stage can be estimated again. Otherwise it shows the wage at which the choice was made.
 */
export function shownWages(
  { workers }: Budget,
  outcomes: readonly Outcome[],
  seed: number,
): { outcomes: Outcome[]; warnings: string[] } {
  const drawn = (...path: readonly string[]): Float64Array | undefined =>
    outcomes.find(({ key }) => key.join(".") === path.join("."))?.values;
  const shown: Outcome[] = [];
  const warnings: string[] = [];
  for (const [w, { name, wages, wageErrors }] of workers.entries()) {
    const hours = drawn("workers", name, "hours");
    if (!wageErrors || !hours) continue;
    const isForEveryone = wageErrors.every((error) => error > 0);
    if (!isForEveryone) {
      warnings.push(
        `Wages of "${name}" are imputed for non-workers only, which is no complete account of how wages arise, so an estimate on this survey need not recover the parameters. "for: everyone" is one.`,
      );
    }
    if (drawn("workers", name, "wage")) continue;
    const errorOf = (i: number): number =>
      isForEveryone ? wageErrors[i] * randomStream(seed, "shown wages", w, i).normal() : 0;
    const values = wages.map((wage, i) => (hours[i] > 0 ? wage * Math.exp(errorOf(i)) : Number.NaN));
    shown.push({ key: ["workers", name, "wage"], values });
  }
  return { outcomes: shown, warnings };
}
