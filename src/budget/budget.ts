import { faultAt } from "../input/place.js";
import { evenStarts, type Frame } from "../kernel/frame.js";
import { columnValues, positionsWhere, rowsOf, type Sample } from "../survey/sample.js";
import type { Tax, TaxInputs } from "../tax/tax-rules.js";
import { countJobs, type Jobs } from "./jobs.js";

/** A worker as the survey shows them, household by household. A wage that is not known is NaN. */
export interface Worker {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Float64Array;
  readonly wages: Float64Array;
  /**
   * Where wages are imputed, the s.d. of log wage around the log of `wages`; 0 where the observed wage is used. An
   * imputed wage is the median of a log-normal offer, not conditional on whether the worker works.
   */
  readonly wageErrors?: Float64Array;
  /** Where wages are imputed, the survey's own. */
  readonly reportedWages?: Float64Array;
}

/** What every household of a sample would get from any job. A reform or a scenario is another budget. */
export interface Budget {
  readonly sample: Sample;
  readonly inputs: TaxInputs;
  /** In the order of `inputs.workers`. */
  readonly workers: readonly Worker[];
  readonly nonlaborIncome: Float64Array;
  readonly tax: Tax;
  /** A scenario's factor on a worker's wage, by household. It applies to a job's own wage too. */
  readonly wageFactors?: Readonly<Record<string, Float64Array>>;
}

/** One value for each job. */
export interface Incomes {
  /** Of all workers, the fixed ones too. */
  readonly earnings: Float64Array;
  readonly netTax: Float64Array;
  /** earnings + non-labor income - net tax */
  readonly consumption: Float64Array;
}

export function choosers(budget: Budget): Worker[] {
  return budget.workers.filter((worker) => !worker.fixed);
}

/** The jobs that the households `from` up to `to` have in the survey. */
export function observedJobs(budget: Budget, from = 0, to: number = budget.sample.households): Jobs {
  const hours = choosers(budget).map((worker) => worker.hours.subarray(from, to));
  return { from, households: to - from, starts: evenStarts(to - from, 1), hours };
}

/** One worker's gross earnings in each job. No hours earn nothing, even at an unknown wage. */
function earningsOf(
  budget: Budget,
  worker: Worker,
  jobs: Omit<Jobs, "hours">,
  hours: Float64Array,
  wages?: Float64Array,
): Float64Array {
  const factors = budget.wageFactors?.[worker.name];
  const earnings = new Float64Array(hours.length);
  for (let i = 0; i < jobs.households; i++) {
    const factor = factors ? factors[jobs.from + i] : 1;
    const wage = worker.wages[jobs.from + i];
    for (let j = jobs.starts[i]; j < jobs.starts[i + 1]; j++) {
      if (hours[j] !== 0) earnings[j] = hours[j] * (wages ? wages[j] : wage) * factor;
    }
  }
  return earnings;
}

/** The values of all that the tax can see. */
export function taxFrame(budget: Budget, jobs: Jobs): Frame {
  const { from, households, starts } = jobs;
  const values = columnValues(budget.tax.inputs, budget.sample.rows.subarray(from, from + households));
  values.set(budget.inputs.nonlaborIncome, budget.nonlaborIncome.subarray(from, from + households));
  budget.workers.forEach((worker, w) => {
    const k = choosers(budget).indexOf(worker);
    const hours = worker.fixed ? worker.hours.subarray(from, from + households) : jobs.hours[k];
    const earnings = worker.fixed
      ? earningsOf(budget, worker, { from, households, starts: evenStarts(households, 1) }, hours)
      : earningsOf(budget, worker, jobs, hours, jobs.wages?.[k]);
    values.set(budget.inputs.workers[w].hours, hours).set(budget.inputs.workers[w].earnings, earnings);
  });
  return { households, starts, values };
}

function refuseUndefinedTax({ sample, tax }: Budget, jobs: Jobs, netTax: Float64Array): never {
  const isBad = (j: number): boolean => !Number.isFinite(netTax[j]);
  const { starts } = jobs;
  const bad = positionsWhere(jobs.households, (i) => !netTax.subarray(starts[i], starts[i + 1]).every(Number.isFinite));
  const [first] = positionsWhere(netTax.length, isBad);
  throw faultAt(
    tax.place,
    `The tax is undefined for ${rowsOf(
      sample,
      bad.map((i) => jobs.from + i),
    )} of ${sample.name}, as at ${jobs.hours.map((hours) => Number(hours[first].toPrecision(6))).join(" and ")} hours. A rule uses a missing value, divides by 0 or takes the log of 0: guard it with if(...).`,
  );
}

export function incomesAt(budget: Budget, jobs: Jobs): Incomes {
  const frame = taxFrame(budget, jobs);
  const netTax = budget.tax.netTax(budget, jobs, frame);
  const earnings = new Float64Array(countJobs(jobs));
  const consumption = new Float64Array(earnings.length);
  for (const worker of budget.inputs.workers) {
    const own = frame.values.get(worker.earnings) as Float64Array;
    for (let i = 0; i < jobs.households; i++) {
      for (let j = jobs.starts[i]; j < jobs.starts[i + 1]; j++) earnings[j] += own[worker.fixed ? i : j];
    }
  }
  for (let i = 0; i < jobs.households; i++) {
    for (let j = jobs.starts[i]; j < jobs.starts[i + 1]; j++) {
      if (!Number.isFinite(netTax[j])) refuseUndefinedTax(budget, jobs, netTax);
      consumption[j] = earnings[j] + budget.nonlaborIncome[jobs.from + i] - netTax[j];
    }
  }
  return { earnings, netTax, consumption };
}
