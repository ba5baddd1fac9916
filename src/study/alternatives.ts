// The jobs whose disposable incomes another program is asked for.

import type { Table } from "apache-arrow";
import { type Budget, choosers, taxFrame } from "../budget/budget.js";
import type { Jobs } from "../budget/jobs.js";
import { type Column, tableOf } from "../formats/table.js";
import { InputError, mapAll } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Spec } from "../models/registry.js";
import { formulaColumn, idColumn, rowColumn } from "../specs/formula-column.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy, type Study } from "../specs/study.js";
import { EXPORTED } from "../tax/calculators/income-file.js";
import { isSameSum } from "../tax/calculators/income-grid.js";
import { bindTax } from "../tax/tax-rules.js";
import { NO_TAX } from "../tax/tax-system.js";
import { budgetOf, hoursKeysOf, maxHoursIn } from "./budget.js";

export interface AlternativesOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** Evenly spaced hours for each worker, beside any `offers.points`. The default is 61 for one worker, 19 for two. */
  readonly gridPoints?: number;
  /** Where those hours end. The default is the end of the offers, or 1.5 times the longest observed hours. */
  readonly maxHours?: number;
  /** Columns or variables to repeat in every job, because the calculator needs them. */
  readonly keep?: readonly string[];
}

const MOST_JOBS = 50_000_000;

function hoursGrid(study: Study, budget: Budget, k: number, { gridPoints, maxHours }: AlternativesOptions): number[] {
  const workers = choosers(budget);
  const { name, hours } = workers[k];
  const { offers } = hoursKeysOf(study, name);
  const offered = offers?.points ?? [];
  if (offered.length > 0 && gridPoints === undefined && maxHours === undefined) return [...offered];
  const longest = offers ? Infinity : 1.5 * hours.reduce((a, b) => Math.max(a, b));
  const top = maxHours ?? Math.min(maxHoursIn(study, name), longest);
  const length = gridPoints ?? (workers.length === 1 ? 61 : 19);
  return [...offered, ...Array.from({ length }, (_, n) => (top * n) / (length - 1))];
}

/** Each combination of the workers' hours. The observed ones are among them, so that observed income is exact. */
function jobsOn(budget: Budget, grids: readonly (readonly number[])[]): Jobs {
  const { households } = budget.sample;
  const workers = choosers(budget);
  const starts = new Int32Array(households + 1);
  const hours = workers.map((): number[] => []);
  for (let i = 0; i < households; i++) {
    const axes = workers.map(({ hours: observed, wages }, k) =>
      [...grids[k], observed[i]]
        .filter((h, n, all) => !all.slice(0, n).some((other) => isSameSum(other * wages[i], h * wages[i])))
        .sort((a, b) => a - b),
    );
    const jobs = axes.reduce<number[][]>((rows, axis) => rows.flatMap((row) => axis.map((h) => [...row, h])), [[]]);
    for (const job of jobs) for (const [k, h] of job.entries()) hours[k].push(h);
    starts[i + 1] = starts[i] + jobs.length;
  }
  return { from: 0, households, starts, hours: hours.map((own) => Float64Array.from(own)) };
}

/** One row for each job of each household, with its gross incomes: the input of an outside tax calculator. */
export async function alternatives(spec: string | Spec, options: AlternativesOptions = {}): Promise<Table> {
  const { data, gridPoints, maxHours, keep = [] } = options;
  requireWholeNumber("gridPoints", gridPoints, 2, 1000);
  if (maxHours !== undefined && !(maxHours > 0 && maxHours < Infinity)) {
    throw new InputError(`The option maxHours is ${maxHours}. Give a number above zero.`);
  }
  // The spec may already name the calculator's file, which is yet to be made.
  const loaded = loadSpec(spec);
  const study = await openStudy(
    { ...loaded, tax: loaded.tax.calculator ? NO_TAX : loaded.tax },
    { data, formulas: keep },
  );
  const { baseline } = budgetOf(study);
  const grids = choosers(baseline).map((_, k) => hoursGrid(study, baseline, k, options));
  const size = grids.reduce((total, grid) => total * (grid.length + 1), baseline.sample.households);
  if (size > MOST_JOBS) {
    throw new InputError(
      `That would be ${size.toLocaleString("en-US")} jobs, and the most is ${MOST_JOBS.toLocaleString("en-US")}. Use fewer points or households.`,
    );
  }

  const jobs = jobsOn(baseline, grids);
  const owners = new Int32Array(jobs.hours[0].length);
  for (let i = 0; i < jobs.households; i++) owners.fill(i, jobs.starts[i], jobs.starts[i + 1]);
  const byJob = (values: Float64Array): Float64Array => Float64Array.from(owners, (i) => values[i]);
  const { values } = taxFrame({ ...baseline, tax: bindTax(NO_TAX, baseline.inputs) }, jobs);
  const workers = baseline.inputs.workers.map(({ name, fixed, ...inputs }) => {
    const [hours, earnings] = [inputs.hours, inputs.earnings].map((input) => values.get(input) as Float64Array);
    return fixed ? { name, hours: byJob(hours), earnings: byJob(earnings) } : { name, hours, earnings };
  });
  const nonlabor = byJob(baseline.nonlaborIncome);
  const rows = owners.map((i) => baseline.sample.rows[i]);
  const numbers = (name: string, own: Float64Array): Column => ({ kind: "number", name, values: own });
  const columns = [
    numbers(
      "job",
      nonlabor.map((_, j) => j + 1),
    ),
    rowColumn(rows),
    ...[idColumn(study, rows) ?? []].flat(),
    ...workers.flatMap(({ name, hours, earnings }) => [
      numbers(`${name}_hours`, hours),
      numbers(EXPORTED.earnings(name), earnings),
    ]),
    numbers(EXPORTED.nonlaborIncome, nonlabor),
    numbers(
      EXPORTED.grossIncome,
      nonlabor.map((income, j) => workers.reduce((total, { earnings }) => total + earnings[j], income)),
    ),
  ];
  const kept = mapAll([...new Set(keep)], (name) => {
    if (!columns.some((column) => column.name === name))
      return formulaColumn(study, name, { value: name, place: namedPlace("keep") }, rows);
    throw new InputError(
      `The export has a column "${name}" of its own. Give the survey's another name under "variables", and keep that.`,
    );
  });
  return tableOf([...columns, ...kept], owners.length);
}
