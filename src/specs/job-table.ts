// The jobs of all segments as one table, with one row a job.
import type { Table } from "apache-arrow";
import { choosers } from "../budget/budget.js";
import { jobRecorder, requireFewJobs } from "../budget/exported-jobs.js";
import { stackColumns } from "../formats/stack-columns.js";
import { type Column, tableOf } from "../formats/table.js";
import type { Node } from "../formula/graph.js";
import { InputError, mapAll } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { modelNamed } from "../models/registry.js";
import { EXPORTED } from "../tax/calculators/exported-columns.js";
import { type TaxSystem, withCalculatorAlone } from "../tax/tax-system.js";
import { calculatorJobs, type GridOptions } from "./calculator-jobs.js";
import { formulaColumn, idColumn, rowColumn } from "./formula-column.js";
import type { Study } from "./study.js";

/** One segment's jobs, household by household. Each array has a value for every job. */
export interface SegmentJobs {
  readonly study: Study;
  /** The household's row in the survey, from 0. */
  readonly rows: Int32Array;
  readonly workers: readonly { readonly name: string; readonly hours: Float64Array; readonly earnings: Float64Array }[];
  readonly nonlaborIncome: Float64Array;
  /** The spec's formula of non-labor income. */
  readonly surveyedIncome: Node;
  /** 0 for the jobs of two workers that are not among all combinations of their hours and wages. */
  readonly onGrid: Float64Array;
}

export function segmentJobs(selected: Study, reforms: readonly TaxSystem[], options: GridOptions): SegmentJobs {
  const recorder = jobRecorder();
  const [tax, ...recorded] = [selected.tax, ...reforms].map((system) => withCalculatorAlone(system, recorder));
  const study = { ...selected, model: modelNamed(selected.name).bind(selected.spec, selected.names, tax) };
  const { baseline, jobsOf } = calculatorJobs(study, recorder, recorded, options);
  const isCouple = choosers(baseline).length > 1;
  const [rows, onGrid]: number[][] = [[], []];
  const cells: number[][] = Array.from({ length: 1 + 2 * baseline.workers.length }, () => []);
  for (const [i, row] of study.sample.rows.entries()) {
    const { grid, others } = jobsOf(i);
    for (const [j, job] of [...grid, ...others].entries()) {
      rows.push(row);
      onGrid.push(Number(j < grid.length || !isCouple));
      for (const [c, value] of job.entries()) cells[c].push(value);
    }
    requireFewJobs(rows.length);
  }
  const [nonlaborIncome, ...work] = cells.map((values) => Float64Array.from(values));
  return {
    study,
    rows: Int32Array.from(rows),
    workers: baseline.workers.map(({ name }, w) => ({ name, hours: work[2 * w], earnings: work[2 * w + 1] })),
    nonlaborIncome,
    surveyedIncome: baseline.inputs.surveyedIncome,
    onGrid: Float64Array.from(onGrid),
  };
}

/** The segments' parts of one column, one below the other. */
function stacked(parts: readonly Column[]): Column {
  const blocks = parts.map((part) => ({
    columns: [part],
    rows: (part.kind === "text" ? part.codes : part.values).length,
  }));
  if (new Set(parts.map(({ kind }) => kind)).size === 1) return stackColumns(blocks).columns[0];
  throw new InputError(`"${parts[0].name}" is text in one segment and a number in another. Keep another variable.`);
}

/** A worker whom a segment lacks has no hours and no earnings there. `added` has a value for every job of them all. */
export function jobTable(
  segments: readonly SegmentJobs[],
  keep: readonly string[],
  added: Readonly<Record<string, Float64Array>> = {},
): Table {
  const length = segments.reduce((total, { rows }) => total + rows.length, 0);
  requireFewJobs(length);
  const column = (name: string, values: Float64Array): Column => ({ kind: "number", name, values });
  const numbers = (name: string, valuesOf: (jobs: SegmentJobs) => Float64Array | undefined): Column =>
    stacked(segments.map((jobs) => column(name, valuesOf(jobs) ?? new Float64Array(jobs.rows.length))));
  const ids = segments.flatMap(({ study, rows }) => idColumn(study, rows) ?? []);
  const columns = [
    column(
      EXPORTED.job,
      new Float64Array(length).map((_, j) => j + 1),
    ),
    stacked(segments.map(({ rows }) => rowColumn(rows))),
    ...(ids.length === segments.length ? [stacked(ids)] : []),
    ...[...new Set(segments.flatMap(({ workers }) => workers.map(({ name }) => name)))].flatMap((name) =>
      (["hours", "earnings"] as const).map((key) =>
        numbers(EXPORTED[key](name), ({ workers }) => workers.find((worker) => worker.name === name)?.[key]),
      ),
    ),
    numbers(EXPORTED.nonlaborIncome, (jobs) => jobs.nonlaborIncome),
    numbers(EXPORTED.grossIncome, ({ nonlaborIncome, workers }) =>
      nonlaborIncome.map((income, j) => workers.reduce((total, { earnings }) => total + earnings[j], income)),
    ),
  ];
  const last = [
    ...(segments.some(({ onGrid }) => onGrid.includes(0)) ? [numbers(EXPORTED.onGrid, (jobs) => jobs.onGrid)] : []),
    ...Object.entries(added).map(([name, values]) => column(name, values)),
  ];
  const kept = mapAll([...new Set(keep)], (name) => {
    const formula = { value: name, place: namedPlace("keep") };
    if (![...columns, ...last].some((own) => own.name === name))
      return stacked(segments.map(({ study, rows }) => formulaColumn(study, name, formula, rows)));
    throw new InputError(
      `The export has a column "${name}" of its own. Give the survey's another name under "variables", and keep that.`,
    );
  });
  return tableOf([...columns, ...kept, ...last], length);
}
