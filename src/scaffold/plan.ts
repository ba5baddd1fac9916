// Decides which households a draft keeps, and where the wages of those who do not work come from.
import { count } from "../input/phrases.js";
import { type DraftWorker, type Household, isPositive } from "./household.js";
import type { DraftModel } from "./options.js";
import { creditAt } from "./taxes.js";
import { type DraftTerm, independentIn } from "./terms.js";

/** One part of `data.where`. */
interface Condition {
  readonly formula: string;
  /** Completes "Leaves out N households ...". */
  readonly reason: string;
  fails(row: number): boolean;
}

export interface PlannedWageEquation {
  readonly covariates: readonly DraftTerm[];
  /** Absent if the equation is estimated jointly with the choice of hours. */
  readonly selection?: readonly DraftTerm[];
}

export interface WorkerPlan extends DraftWorker {
  readonly fixed: boolean;
  readonly equation?: PlannedWageEquation;
  /** Why those who do not work are left out, if they are. */
  readonly workersOnly?: string;
}

export interface Plan {
  readonly model: DraftModel;
  readonly household: Household;
  readonly workers: readonly WorkerPlan[];
  readonly where?: string;
  /** A sentence for each part of `where`. */
  readonly leftOut: readonly string[];
  /** The rows that are kept, and have every value. */
  readonly rows: Int32Array;
}

/** With fewer non-workers than this, the choice to work cannot be estimated. */
const FEWEST_NON_WORKERS = 10;

/** In a larger survey, the joint likelihood of wages and hours makes a first run take minutes. */
const MOST_FOR_JOINT_WAGES = 50_000;

export const hasBudget = (model: DraftModel): boolean => model !== "tobit" && model !== "heckman";

/** What explains who works: everything, as in a reduced form. */
export function participationTerms(
  { tasteCovariates, nonlaborIncome }: Household,
  worker: DraftWorker,
  rows: Int32Array,
): DraftTerm[] {
  return independentIn(rows, [
    ...worker.wageCovariates,
    ...tasteCovariates,
    ...(nonlaborIncome ? [nonlaborIncome] : []),
  ]);
}

export function wageTerms({ hours, wage, wageCovariates }: DraftWorker, rows: Int32Array): DraftTerm[] {
  return independentIn(
    rows.filter((row) => hours.values[row] > 0 && isPositive(wage.values[row])),
    wageCovariates,
  );
}

function planWorker(household: Household, k: number, model: DraftModel, mayImpute: boolean): WorkerPlan {
  const worker = household.workers[k];
  const plain = { ...worker, fixed: k > 0 && model !== "job-choice" };
  const nonWorkers = household.rows.filter((row) => worker.hours.values[row] === 0);
  if (plain.fixed || (model !== "job-choice" && model !== "hausman") || nonWorkers.length === 0) return plain;
  if (nonWorkers.length < FEWEST_NON_WORKERS)
    return { ...plain, workersOnly: "They are too few to estimate the choice to work" };
  const unpaid = nonWorkers.filter((row) => !isPositive(worker.wage.values[row]));
  if (unpaid.length < 0.05 * nonWorkers.length) return plain;

  const flag = k === 0 ? "--wage-covariates" : "--partner-wage-covariates";
  const covariates = wageTerms(worker, household.rows);
  const isJoint = model === "job-choice" && household.rows.length <= MOST_FOR_JOINT_WAGES;
  const selection = isJoint ? undefined : participationTerms(household, worker, household.rows);
  const obstacle =
    covariates.length === 0
      ? `nothing is given to impute one from: name schooling, experience or the like with ${flag}`
      : selection?.every((term) => worker.wageCovariates.includes(term))
        ? "imputing one needs something that moves participation but not the wage: add children to --covariates, or give --nonlabor-income"
        : mayImpute
          ? undefined
          : "with wages imputed from these covariates the model gave no sound estimate";
  return obstacle
    ? { ...plain, workersOnly: `They have no wage, and ${obstacle}` }
    : { ...plain, equation: { covariates, selection } };
}

function workerConditions(
  { name, hours, wage, fixed, equation, workersOnly }: WorkerPlan,
  model: DraftModel,
  most: number,
): Condition[] {
  const [h, w] = [hours.values, wage.values];
  const possible: Condition[] = [
    { formula: `${hours.operand} >= 0`, reason: `where ${name} has negative hours`, fails: (row) => h[row] < 0 },
    {
      formula: `${hours.operand} < ${most}`,
      reason: `where ${name} has more hours than there are`,
      fails: (row) => h[row] >= most,
    },
  ];
  if (workersOnly) {
    possible.push({
      formula: `${hours.operand} > 0`,
      reason: `where ${name} does not work`,
      fails: (row) => h[row] === 0,
    });
  }
  if (model === "tobit" || equation) return possible;
  const needsEveryWage = !fixed && (model === "job-choice" || model === "hausman");
  const paid: Condition = needsEveryWage
    ? {
        formula: `${wage.operand} > 0`,
        reason: `where ${name} has no wage`,
        fails: (row) => h[row] >= (workersOnly ? Number.MIN_VALUE : 0) && !isPositive(w[row]),
      }
    : {
        formula: `if(${hours.operand} > 0, ${wage.operand} > 0, 1)`,
        reason: `where ${name} works but has no wage`,
        fails: (row) => h[row] > 0 && !isPositive(w[row]),
      };
  return [...possible, paid];
}

function householdConditions({ weight, nonlaborIncome, medianIncome }: Household, model: DraftModel): Condition[] {
  const lowest = -creditAt(medianIncome) / 2;
  const atLeast = ({ operand, values }: DraftTerm, least: number, reason: string): Condition => ({
    formula: `${operand} >= ${least}`,
    reason,
    fails: (row) => values[row] < least,
  });
  return [
    ...(weight ? [atLeast(weight, 0, "with a negative weight")] : []),
    ...(nonlaborIncome && hasBudget(model)
      ? [atLeast(nonlaborIncome, lowest, "whose losses would leave little or nothing to consume without work")]
      : []),
  ];
}

/** `imputing` says, for each worker, whether a wage equation may be tried. */
export function planOf(household: Household, model: DraftModel, imputing: readonly boolean[]): Plan {
  const workers = household.workers.map((_, k) => planWorker(household, k, model, imputing[k]));
  const conditions = [
    ...workers.flatMap((worker) => workerConditions(worker, model, household.period.length)),
    ...householdConditions(household, model),
  ].filter(({ fails }) => household.rows.some(fails));

  let { rows } = household;
  const leftOut = conditions.flatMap(({ reason, fails }) => {
    const before = rows.length;
    rows = rows.filter((row) => !fails(row));
    return rows.length < before ? `Leaves out ${count(before - rows.length, "household")} ${reason}.` : [];
  });
  const needed = [
    ...workers.map(({ hours }) => hours),
    ...household.tasteCovariates,
    household.nonlaborIncome ?? [],
    household.weight ?? [],
  ].flat();
  return {
    model,
    household,
    workers,
    where: conditions.map(({ formula }) => formula).join(" and ") || undefined,
    leftOut,
    rows: rows.filter((row) => needed.every(({ values }) => Number.isFinite(values[row]))),
  };
}
