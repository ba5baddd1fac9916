// Disposable incomes that another program has added to the file of `laborlab alternatives`.

import { bindFormula } from "../../formula/bind.js";
import { constant, HOUSEHOLD, type Node } from "../../formula/graph.js";
import { quoteName } from "../../formula/parse.js";
import type { Formula } from "../../formula/scope.js";
import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Place } from "../../input/place.js";
import { groupRows } from "../../survey/design.js";
import type { Survey } from "../../survey/load.js";
import { positionsWhere, rowsOf, valuesIn } from "../../survey/sample.js";
import { columnScope } from "../../survey/survey-scope.js";
import type { WorkerInputs } from "../tax-inputs.js";
import { IncomeGrid, isSameAmount, type ListedJob } from "./income-grid.js";

/** The names of the exported columns that are read back. */
export const EXPORTED = {
  row: "row",
  hours: (worker: string): string => `${worker}_hours`,
  earnings: (worker: string): string => `${worker}_earnings`,
  nonlaborIncome: "nonlabor_income",
  grossIncome: "gross_income",
  onGrid: "on_grid",
} as const;

export const EXPORT_AGAIN =
  'Run "laborlab alternatives" and the calculator again, and keep all the exported rows and columns.';

/** A household's jobs at one level of the incomes that it does not choose. */
export interface JobsAtIncome {
  /** Non-labor income, and then each fixed worker's earnings. */
  readonly givenIncomes: readonly number[];
  readonly all: IncomeGrid;
  /** The jobs to interpolate between. With two workers who choose, they are every combination of their hours and wages. */
  readonly grid: IncomeGrid;
}

export function isSameIncomes(a: readonly number[], b: readonly number[]): boolean {
  return a.every((amount, k) => isSameAmount(amount, b[k]));
}

/** The households that were last used stay indexed, up to this many jobs. */
const CACHED_JOBS = 500_000;

/** Gives the jobs of the household in a row of the survey, counted from 0. There are none if the file lacks it. */
export function readIncomeFile(
  file: Survey,
  disposable: Formula,
  workers: readonly WorkerInputs[],
  place: Place,
): (row: number) => readonly JobsAtIncome[] {
  const scope = columnScope(file, HOUSEHOLD);
  const [choosing, fixed] = [false, true].map((kind) =>
    workers.filter((own) => own.fixed === kind).map((own) => own.name),
  );
  const required = [EXPORTED.row, EXPORTED.nonlaborIncome, EXPORTED.grossIncome, ...choosing.map(EXPORTED.earnings)];
  const absent = required.filter((name) => !scope.find(name, place));
  if (absent.length > 0) throw new InputError(`${file.name} has no column ${absent.join(", ")}. ${EXPORT_AGAIN}`);

  const all = new Int32Array(file.table.numRows).map((_, j) => j);
  function read(formula: Node): Float64Array {
    const [values] = valuesIn(all, [formula]);
    const blank = positionsWhere(all.length, (j) => !Number.isFinite(values[j]));
    if (blank.length === 0) return values;
    throw new InputError(
      `${file.name} (${rowsOf({ rows: all }, blank)}): ${count(blank.length, "job has", "jobs have")} a missing income. Have the calculator give every job one.`,
    );
  }
  const column = (name: string): Float64Array => read(bindFormula(quoteName(name), place, scope));
  const optional = (name: string): Float64Array | undefined => scope.find(name, place) && column(name);
  const net = read(bindFormula(disposable, place.at("disposable_income"), scope));
  const [surveyRows, nonlabor, gross, ...earnings] = required.map(column);
  const hours = choosing.map((name) => optional(EXPORTED.hours(name)));
  const onGrid = optional(EXPORTED.onGrid) ?? read(constant(1));
  const fixedEarnings = fixed.map((name) => optional(EXPORTED.earnings(name)));
  if (fixed.length > 1 && fixedEarnings.includes(undefined)) {
    throw new InputError(`${file.name} needs the columns ${fixed.map(EXPORTED.earnings).join(", ")}. ${EXPORT_AGAIN}`);
  }
  const givenIn = (j: number): number[] => [
    nonlabor[j],
    ...fixedEarnings.map(
      (own) => own?.[j] ?? earnings.reduce((rest, values) => rest - values[j], gross[j] - nonlabor[j]),
    ),
  ];
  const jobIn = (j: number): ListedJob => ({
    work: earnings.map((own, k) => ({ hours: hours[k]?.[j] ?? Number.NaN, earnings: own[j] })),
    tax: gross[j] - net[j],
  });

  function indexed(own: Int32Array): JobsAtIncome[] {
    const levels: { givenIncomes: number[]; lines: number[] }[] = [];
    for (const j of own) {
      const givenIncomes = givenIn(j);
      const level = levels.find((known) => isSameIncomes(known.givenIncomes, givenIncomes));
      if (level) level.lines.push(j);
      else levels.push({ givenIncomes, lines: [j] });
    }
    return levels.map(({ givenIncomes, lines }) => {
      const gridLines = lines.filter((j) => onGrid[j] !== 0);
      const listed = new IncomeGrid(lines.map(jobIn));
      const grid = gridLines.length === lines.length ? listed : new IncomeGrid(gridLines.map(jobIn));
      if (gridLines.length > 0 && grid.isComplete()) return { givenIncomes, all: listed, grid };
      throw new InputError(
        `${file.name}: the household with row = ${surveyRows[own[0]]} lacks some of its jobs. ${EXPORT_AGAIN}`,
      );
    });
  }

  const { households, rows, starts } = groupRows(all, surveyRows);
  const positions = new Map(Array.from({ length: households }, (_, i) => [surveyRows[rows[starts[i]]] - 1, i]));
  const cache = new Map<number, JobsAtIncome[]>();
  let cachedJobs = 0;
  return (row) => {
    const [i, known] = [positions.get(row), cache.get(row)];
    if (known || i === undefined) return known ?? [];
    if (cachedJobs > CACHED_JOBS) {
      cache.clear();
      cachedJobs = 0;
    }
    const levels = indexed(rows.subarray(starts[i], starts[i + 1]));
    cache.set(row, levels);
    cachedJobs += starts[i + 1] - starts[i];
    return levels;
  };
}
