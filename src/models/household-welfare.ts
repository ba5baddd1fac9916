// Welfare one household at a time, for the models with continuous hours.
import { type Budget, incomesAt } from "../budget/budget.js";
import type { Jobs } from "../budget/jobs.js";
import type { Welfare } from "./behavior.js";

/** One household's `Welfare`. */
export type HouseholdWelfare = { readonly [Key in keyof Welfare]: number };

/** The welfare of a household whose equivalent variation is known for certain. */
export function certainWelfare(variation: number, threshold: number): HouseholdWelfare {
  return { variation, winners: Number(variation > threshold), losers: Number(variation < -threshold) };
}

export function welfareByHousehold(households: number, of: (i: number) => HouseholdWelfare): Welfare {
  const [variation, winners, losers] = [0, 1, 2].map(() => new Float64Array(households));
  for (let i = 0; i < households; i++) {
    const own = of(i);
    variation[i] = own.variation;
    winners[i] = own.winners;
    losers[i] = own.losers;
  }
  return { variation, winners, losers };
}

/** The change in consumption in each job. It is the equivalent variation of a household that keeps the job. */
export function gainsInJobs(baseline: Budget, reform: Budget, jobs: Jobs): Float64Array {
  const before = incomesAt(baseline, jobs).netOfWorkCosts;
  return incomesAt(reform, jobs).netOfWorkCosts.map((after, j) =>
    Math.abs(after - before[j]) > 1e-11 * Math.abs(after) ? after - before[j] : 0,
  );
}
