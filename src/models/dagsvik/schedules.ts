// Tax schedules at wages that are not the survey's.
import type { Budget } from "../../budget/budget.js";
import { dependsOnHours, type TaxSchedules, taxSchedules } from "../../budget/segments.js";

/** Whether the same schedules serve at every wage: the tax sees no hours, and was not approximated over a range. */
export function servesEveryWage(budget: Budget, schedules: TaxSchedules): boolean {
  return !dependsOnHours(budget) && schedules.errors.every((error) => error === 0);
}

/** A budget is simulated at many draws of the parameters, and tracing its tax would cost more than all the rest. */
const traced = new WeakMap<Budget, TaxSchedules | undefined>();

function commonSchedules(budget: Budget, maxHours: number): TaxSchedules | undefined {
  if (dependsOnHours(budget)) return undefined;
  const schedules = taxSchedules(budget, { maxHours });
  return servesEveryWage(budget, schedules) ? schedules : undefined;
}

function partOf(budget: Budget, from: number, to: number): Budget {
  const { sample, tax } = budget;
  const part = (values: Float64Array): Float64Array => values.subarray(from, to);
  return {
    inputs: budget.inputs,
    sample: {
      name: sample.name,
      households: to - from,
      rows: sample.rows.subarray(from, to),
      weights: part(sample.weights),
    },
    workers: budget.workers.map(({ name, fixed, hours, wages }) => ({
      name,
      fixed,
      hours: part(hours),
      wages: part(wages),
    })),
    nonlaborIncome: part(budget.nonlaborIncome),
    tax: { ...tax, netTax: (frame, jobs) => tax.netTax(frame, { ...jobs, from: from + jobs.from }) },
    wageFactors: Object.fromEntries(Object.entries(budget.wageFactors ?? {}).map(([name, own]) => [name, part(own)])),
  };
}

/** Schedules for the run of households from `from` on, at these wages. The run's first is the schedules' `first`. */
export function schedulesAt(
  budget: Budget,
  maxHours: number,
  from: number,
  wages: Float64Array,
): { schedules: TaxSchedules; first: number } {
  if (!traced.has(budget)) traced.set(budget, commonSchedules(budget, maxHours));
  const common = traced.get(budget);
  if (common) return { schedules: common, first: from };
  return { schedules: taxSchedules(partOf(budget, from, from + wages.length), { maxHours, wages }), first: 0 };
}
