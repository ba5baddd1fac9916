// The jobs whose disposable incomes another program is asked for.

import type { Table } from "apache-arrow";
import { choosers } from "../budget/budget.js";
import { jobRecorder, requireFewJobs } from "../budget/exported-jobs.js";
import { type Column, tableOf } from "../formats/table.js";
import { InputError, mapAll } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { modelNamed, type Spec } from "../models/registry.js";
import { calculatorJobs, type GridOptions } from "../specs/calculator-jobs.js";
import { formulaColumn, idColumn, rowColumn } from "../specs/formula-column.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy } from "../specs/study.js";
import { EXPORTED } from "../tax/calculators/income-file.js";
import { loadReform, type TaxSource } from "../tax/tax-file.js";
import { scenarioFormulas, withCalculatorAlone } from "../tax/tax-system.js";

export interface AlternativesOptions extends GridOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** Columns or variables to repeat in every job, because the calculator needs them. */
  readonly keep?: readonly string[];
  /** Tax files whose uprating or scenario changes wages or non-labor income. Their jobs are exported too. */
  readonly reform?: TaxSource | readonly TaxSource[];
}

function checkOptions({ gridPoints, wagePoints, maxHours, step }: GridOptions): void {
  requireWholeNumber("gridPoints", gridPoints, 2, 1000);
  requireWholeNumber("wagePoints", wagePoints, 1, 100);
  for (const [name, value] of Object.entries({ maxHours, step })) {
    if (value === undefined || (value > 0 && value < Infinity)) continue;
    throw new InputError(`The option ${name} is ${value}. Give a number above zero.`);
  }
}

/** One row for each job of each household, with its gross incomes: the input of an outside tax calculator. */
export async function alternatives(spec: string | Spec, options: AlternativesOptions = {}): Promise<Table> {
  const { data, keep = [], reform = [] } = options;
  checkOptions(options);
  const loaded = loadSpec(spec);
  // The spec and the reforms may already name the calculator's files, which are yet to be made.
  const recorder = jobRecorder();
  const reforms = [reform].flat().map((source) => withCalculatorAlone(loadReform(source, loaded.tax), recorder));
  const formulas = [...keep, ...reforms.flatMap(scenarioFormulas).map(({ value }) => value)];
  // The spec's own rules decide which households have all the columns that they need.
  const selected = await openStudy(
    loaded.tax.calculator ? { ...loaded, tax: withCalculatorAlone(loaded.tax, recorder) } : loaded,
    { data, formulas },
  );
  const study = {
    ...selected,
    model: modelNamed(selected.name).bind(selected.spec, selected.names, withCalculatorAlone(loaded.tax, recorder)),
  };
  const { baseline, jobsOf } = calculatorJobs(study, recorder, reforms, options);

  const [owners, onGrid, nonlabor, gross]: number[][] = [[], [], [], []];
  const work = baseline.workers.map(({ name }) => ({ name, hours: [] as number[], earnings: [] as number[] }));
  for (const [i, row] of study.sample.rows.entries()) {
    const { grid, others } = jobsOf(i);
    for (const [j, job] of [...grid, ...others].entries()) {
      owners.push(row);
      onGrid.push(Number(j < grid.length));
      nonlabor.push(job[0]);
      for (const [w, { hours, earnings }] of work.entries()) {
        hours.push(job[1 + 2 * w]);
        earnings.push(job[2 + 2 * w]);
      }
      gross.push(work.reduce((total, _, w) => total + job[2 + 2 * w], job[0]));
    }
    requireFewJobs(owners.length);
  }

  const rows = Int32Array.from(owners);
  const numbers = (name: string, own: number[]): Column => ({ kind: "number", name, values: Float64Array.from(own) });
  const columns = [
    numbers(
      "job",
      owners.map((_, j) => j + 1),
    ),
    rowColumn(rows),
    ...[idColumn(study, rows) ?? []].flat(),
    ...work.flatMap(({ name, hours, earnings }) => [
      numbers(EXPORTED.hours(name), hours),
      numbers(EXPORTED.earnings(name), earnings),
    ]),
    numbers(EXPORTED.nonlaborIncome, nonlabor),
    numbers(EXPORTED.grossIncome, gross),
  ];
  const marks = choosers(baseline).length > 1 && onGrid.includes(0) ? [numbers(EXPORTED.onGrid, onGrid)] : [];
  const kept = mapAll([...new Set(keep)], (name) => {
    if (![...columns, ...marks].some((column) => column.name === name))
      return formulaColumn(study, name, { value: name, place: namedPlace("keep") }, rows);
    throw new InputError(
      `The export has a column "${name}" of its own. Give the survey's another name under "variables", and keep that.`,
    );
  });
  return tableOf([...columns, ...kept, ...marks], rows.length);
}
