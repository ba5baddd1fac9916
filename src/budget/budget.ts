import { apply, type Input } from "../formula/graph.js";
import { preconditionsOf } from "../formula/preconditions.js";
import { InputError } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import { evaluate } from "../kernel/evaluate.js";
import { evenStarts } from "../kernel/frame.js";
import { columnValues, positionsWhere, rowsOf, type Sample } from "../survey/sample.js";
import type { TaxFrame, TaxInputs } from "../tax/tax-inputs.js";
import type { Tax } from "../tax/tax-rules.js";
import { countJobs, type Jobs } from "./jobs.js";
import type { WorkCosts } from "./work-costs.js";

/** A worker as the survey shows them, household by household. A wage that is not known is NaN. */
export interface Worker {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Float64Array;
  readonly wages: Float64Array;
  /** A fixed worker's earnings, where the spec gives those in place of a wage. They need no hours. */
  readonly earnings?: Float64Array;
  /**
   * Where wages are imputed, the s.d. of log wage around the log of `wages`; 0 where the observed wage is used. An
   * imputed wage is the median of a log-normal offer, not conditional on whether the worker works.
   */
  readonly wageErrors?: Float64Array;
  /** Where wages are imputed, the survey's own. */
  readonly reportedWages?: Float64Array;
}

/**
 * What every household of a sample would get from any job. A reform or a scenario is another budget. Money is always in
 * the survey's prices: multiply by `tax.prices` for those of the tax system's year.
 */
export interface Budget {
  readonly sample: Sample;
  readonly inputs: TaxInputs;
  /** In the order of `inputs.workers`. */
  readonly workers: readonly Worker[];
  readonly nonlaborIncome: Float64Array;
  /** Whether uprating or a scenario has replaced the survey's non-labor income. */
  readonly isIncomeChanged?: boolean;
  readonly tax: Tax;
  readonly workCosts?: WorkCosts;
  /** The factor that uprating and a scenario put on a worker's real wage, by household. It applies to a job's own wage too. */
  readonly wageFactors?: Readonly<Record<string, Float64Array>>;
}

/** One value for each job. */
export interface Incomes {
  /** Of all workers, the fixed ones too. */
  readonly earnings: Float64Array;
  /** By worker. A fixed worker has one value for each household. */
  readonly workerEarnings: readonly Float64Array[];
  readonly netTax: Float64Array;
  /** Disposable income: earnings + non-labor income - net tax. */
  readonly consumption: Float64Array;
  /** What enters utility: `consumption` less work costs. Without work costs it is the same array. */
  readonly netOfWorkCosts: Float64Array;
  /** The tax file's reported rules, by name. Empty unless they are asked for. */
  readonly rules: Readonly<Record<string, Float64Array>>;
}

/** An input of a tax formula that has a value for each of some rows of the survey, but is none of its columns. */
export interface RowInput extends Input {
  readonly firstRow: number;
  readonly byRow: Float64Array;
}

const isRowInput = (node: Input): node is RowInput => "byRow" in node;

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
  const { from, households, starts } = jobs;
  const { earnings: given, wages: own } = worker;
  for (let i = 0; i < households; i++) {
    const factor = factors ? factors[from + i] : 1;
    const wage = own[from + i];
    const end = starts[i + 1];
    let j = starts[i];
    if (given) for (; j < end; j++) earnings[j] = given[from + i] * factor;
    else if (wages) for (; j < end; j++) earnings[j] = hours[j] === 0 ? 0 : hours[j] * wages[j] * factor;
    else for (; j < end; j++) earnings[j] = hours[j] === 0 ? 0 : hours[j] * wage * factor;
  }
  return earnings;
}

/** The values of every input of the tax and the work costs. */
export function taxFrame(budget: Budget, jobs: Jobs): TaxFrame {
  const { from, households, starts } = jobs;
  const rows = budget.sample.rows.subarray(from, from + households);
  const values = columnValues([...budget.tax.inputs, ...(budget.workCosts?.inputs ?? [])], rows);
  for (const node of budget.tax.inputs.filter(isRowInput)) {
    values.set(
      node,
      Float64Array.from(rows, (row) => node.byRow[row - node.firstRow]),
    );
  }
  values.set(budget.inputs.nonlaborIncome, budget.nonlaborIncome.subarray(from, from + households));
  budget.workers.forEach((worker, w) => {
    const k = choosers(budget).indexOf(worker);
    const hours = worker.fixed ? worker.hours.subarray(from, from + households) : jobs.hours[k];
    const earnings = worker.fixed
      ? earningsOf(budget, worker, { from, households, starts: evenStarts(households, 1) }, hours)
      : earningsOf(budget, worker, jobs, hours, jobs.wages?.[k]);
    values.set(budget.inputs.workers[w].hours, hours).set(budget.inputs.workers[w].earnings, earnings);
  });
  return { households, starts, values, rows, survey: budget.sample.name };
}

/** `subject` is the beginning of a sentence, such as "The tax is". */
function requireDefined(budget: Budget, jobs: Jobs, values: Float64Array, subject: string, place: Place): void {
  let first = 0;
  while (first < values.length && Number.isFinite(values[first])) first++;
  if (first === values.length) return;
  const { starts } = jobs;
  const { sample, tax } = budget;
  const bad = positionsWhere(jobs.households, (i) => !values.subarray(starts[i], starts[i + 1]).every(Number.isFinite));
  const rows = rowsOf(
    sample,
    bad.map((i) => jobs.from + i),
  );
  for (const { fails, message } of tax.formula ? preconditionsOf(tax.formula) : []) {
    const [failing] = evaluate([apply("spread", fails)], taxFrame(budget, jobs));
    if (failing[first] > 0) throw new InputError(message(`${rows} of ${sample.name}`));
  }
  const hours = jobs.hours.map((own) => Number(own[first].toPrecision(6))).join(" and ");
  throw faultAt(
    place,
    `${subject} undefined for ${rows} of ${sample.name}${hours && `, as at ${hours} hours`}. A rule uses a missing value, divides by 0 or takes the log of 0: guard it with if(...).`,
  );
}

function totalEarnings({ workers }: Budget, jobs: Jobs, byWorker: readonly Float64Array[]): Float64Array {
  if (workers.length === 1 && !workers[0].fixed) return byWorker[0];
  const { households, starts } = jobs;
  const total = new Float64Array(countJobs(jobs));
  for (const [w, own] of byWorker.entries()) {
    if (!workers[w].fixed) for (let j = 0; j < total.length; j++) total[j] += own[j];
    else for (let i = 0, j = 0; i < households; i++) for (const end = starts[i + 1]; j < end; j++) total[j] += own[i];
  }
  return total;
}

function disposableIncomes(
  { nonlaborIncome }: Budget,
  { from, households, starts }: Jobs,
  earnings: Float64Array,
  netTax: Float64Array,
): Float64Array {
  const incomes = new Float64Array(earnings.length);
  for (let i = 0, j = 0; i < households; i++) {
    const other = nonlaborIncome[from + i];
    for (const end = starts[i + 1]; j < end; j++) incomes[j] = earnings[j] + other - netTax[j];
  }
  return incomes;
}

/** With `rules: true`, the reported rules are computed in the same kernel call as net tax. */
export function incomesAt(budget: Budget, jobs: Jobs, options?: { readonly rules?: boolean }): Incomes {
  const { tax, workCosts } = budget;
  const frame = taxFrame(budget, jobs);
  const [netTax, ...reported] = tax.evaluate(frame, options?.rules ?? false);
  requireDefined(budget, jobs, netTax, "The tax is", tax.place);
  const rules: Record<string, Float64Array> = {};
  for (const [k, values] of reported.entries()) {
    requireDefined(budget, jobs, values, `The reported rule "${tax.reported[k]}" is`, tax.place);
    rules[tax.reported[k]] = values;
  }
  const workerEarnings = budget.inputs.workers.map((worker) => frame.values.get(worker.earnings) as Float64Array);
  const earnings = totalEarnings(budget, jobs, workerEarnings);
  const consumption = disposableIncomes(budget, jobs, earnings, netTax);
  const incomes = { earnings, workerEarnings, netTax, consumption, netOfWorkCosts: consumption, rules };
  if (!workCosts) return incomes;
  const costs = workCosts.evaluate(frame);
  requireDefined(budget, jobs, costs, "Work costs are", workCosts.place);
  for (let j = 0; j < costs.length; j++) costs[j] = consumption[j] - costs[j];
  return { ...incomes, netOfWorkCosts: costs };
}
