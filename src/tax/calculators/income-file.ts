// The jobs of `laborlab alternatives` with their disposable incomes, indexed by household.

import { InputError } from "../../input/errors.js";
import { groupRows } from "../../survey/design.js";
import type { WorkerInputs } from "../tax-inputs.js";
import { type CompleteColumns, EXPORT_AGAIN, EXPORTED } from "./exported-columns.js";
import { IncomeGrid, isSameAmount, type ListedJob, type WorkerJob } from "./income-grid.js";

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

/** The work of a household in which nobody chooses. Its fixed workers' earnings are among the given incomes. */
export const NO_CHOSEN_WORK: readonly WorkerJob[] = [{ hours: 0, earnings: 0 }];

/** The households that were last used stay indexed, up to this many jobs. */
const CACHED_JOBS = 500_000;

/** Gives a household's jobs from its lines of the file. */
function jobIndexer(
  file: CompleteColumns,
  disposable: Float64Array,
  workers: readonly WorkerInputs[],
): (lines: Int32Array) => JobsAtIncome[] {
  const [choosing, fixed] = [false, true].map((kind) =>
    workers.filter((own) => own.fixed === kind).map((own) => own.name),
  );
  const [surveyRows, nonlabor, gross, ...earnings] = file.required([
    EXPORTED.row,
    EXPORTED.nonlaborIncome,
    EXPORTED.grossIncome,
    ...choosing.map(EXPORTED.earnings),
  ]);
  const hours = choosing.map((name) => file.optional(EXPORTED.hours(name)));
  const onGrid = file.optional(EXPORTED.onGrid);
  const fixedEarnings = fixed.map((name) => file.optional(EXPORTED.earnings(name)));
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
    work:
      choosing.length === 0
        ? NO_CHOSEN_WORK
        : earnings.map((own, k) => ({ hours: hours[k]?.[j] ?? Number.NaN, earnings: own[j] })),
    tax: gross[j] - disposable[j],
  });

  return (own) => {
    const levels: { givenIncomes: number[]; lines: number[] }[] = [];
    for (const j of own) {
      const givenIncomes = givenIn(j);
      const level = levels.find((known) => isSameIncomes(known.givenIncomes, givenIncomes));
      if (level) level.lines.push(j);
      else levels.push({ givenIncomes, lines: [j] });
    }
    return levels.map(({ givenIncomes, lines }) => {
      const gridLines = lines.filter((j) => onGrid?.[j] !== 0);
      const all = new IncomeGrid(lines.map(jobIn));
      // A level that only a fixed worker's tax rates need has one job, and no grid.
      const grid =
        gridLines.length === lines.length || gridLines.length === 0 ? all : new IncomeGrid(gridLines.map(jobIn));
      if (grid.isComplete()) return { givenIncomes, all, grid };
      throw new InputError(
        `${file.name}: the household with row = ${surveyRows[own[0]]} lacks some of its jobs. ${EXPORT_AGAIN}`,
      );
    });
  };
}

/** Gives the jobs of the household in a row of the survey, counted from 0. There are none if the file lacks it. */
export type JobFinder = (row: number) => readonly JobsAtIncome[];

/** The segments of a spec share one file, and each reads it by its own workers. */
export function indexIncomeFile(
  file: CompleteColumns,
  disposable: Float64Array,
): (workers: readonly WorkerInputs[]) => JobFinder {
  const [surveyRows] = file.required([EXPORTED.row]);
  const { households, rows, starts } = groupRows(
    new Int32Array(surveyRows.length).map((_, j) => j),
    surveyRows,
  );
  const positions = new Map(Array.from({ length: households }, (_, i) => [surveyRows[rows[starts[i]]] - 1, i]));
  const cache = new Map<string, JobsAtIncome[]>();
  let cachedJobs = 0;
  return (workers) => {
    const indexed = jobIndexer(file, disposable, workers);
    const kind = workers.map(({ name, fixed }) => `${name} ${fixed}`).join();
    return (row) => {
      const key = `${row} ${kind}`;
      const [i, known] = [positions.get(row), cache.get(key)];
      if (known || i === undefined) return known ?? [];
      if (cachedJobs > CACHED_JOBS) {
        cache.clear();
        cachedJobs = 0;
      }
      const levels = indexed(rows.subarray(starts[i], starts[i + 1]));
      cache.set(key, levels);
      cachedJobs += starts[i + 1] - starts[i];
      return levels;
    };
  };
}
