import { type Budget, type Incomes, incomesAt } from "./budget.js";
import type { Jobs } from "./jobs.js";

interface Entry {
  readonly jobs: Jobs;
  readonly byBudget: WeakMap<Budget, Incomes>;
}

/** The key is the jobs' list of hours, which copies such as `{ ...jobs, probabilities }` share. */
const entries = new WeakMap<Jobs["hours"], Entry>();

const isSame = (a: Jobs, b: Jobs): boolean => a.from === b.from && a.starts === b.starts && a.wages === b.wages;

/** `incomesAt` with the reported rules, computed once for jobs that a model and the simulation both tax. Neither may change them afterwards. */
export function cachedIncomesAt(budget: Budget, jobs: Jobs): Incomes {
  let entry = entries.get(jobs.hours);
  if (!entry || !isSame(entry.jobs, jobs)) {
    entry = { jobs, byBudget: new WeakMap() };
    entries.set(jobs.hours, entry);
  }
  const incomes = entry.byBudget.get(budget) ?? incomesAt(budget, jobs, { rules: true });
  entry.byBudget.set(budget, incomes);
  return incomes;
}
