// What the user's columns say about who works, how long and for what, and what in them looks wrong.
import { InputError, mapAll } from "../input/errors.js";
import { count, listRows } from "../input/phrases.js";
import { looksLikeEarnings, nonlaborIncomeWarning } from "../specs/income-checks.js";
import { gather } from "../survey/sample.js";
import { AGE, SKILL } from "./candidates.js";
import { figure } from "./commented.js";
import { type Period, periodOf, quantile } from "./hours.js";
import type { DraftOptions } from "./options.js";
import type { DraftSurvey } from "./schema.js";
import { type DraftTerm, type Terms, termsOf } from "./terms.js";

export interface DraftWorker {
  readonly name: string;
  readonly hours: DraftTerm;
  readonly wage: DraftTerm;
  readonly wageCovariates: readonly DraftTerm[];
}

export interface Household {
  /** Every row of the survey. */
  readonly rows: Int32Array;
  readonly workers: readonly DraftWorker[];
  readonly nonlaborIncome?: DraftTerm;
  readonly weight?: DraftTerm;
  readonly tasteCovariates: readonly DraftTerm[];
  readonly period: Period;
  /** Each row's earnings; a worker without hours or a wage adds nothing. */
  readonly earnings: Float64Array;
  /** Before tax, among households that have any. */
  readonly medianIncome: number;
}

export const DEFAULT_NAMES: readonly string[] = ["worker", "partner"];

export const isPositive = (value: number): boolean => value > 0 && value < Infinity;

/** Schooling and experience go to the wage alone, which identifies its effect on hours. Age goes to both. */
function covariatesOf(options: DraftOptions, terms: Terms): { taste: DraftTerm[]; wages: DraftTerm[][] } {
  const given = terms.covariates(options.covariates ?? [], "covariates");
  const partner = terms.covariates(options.partnerWageCovariates ?? [], "partner's wage covariates");
  if (options.wageCovariates) {
    return { taste: given, wages: [terms.covariates(options.wageCovariates, "wage covariates"), partner] };
  }
  const own = given.filter(({ meaning }) => SKILL.test(meaning) || AGE.test(meaning));
  return { taste: given.filter(({ meaning }) => !SKILL.test(meaning)), wages: [own, partner] };
}

function sharedPeriod(workers: readonly DraftWorker[], surveyName: string): Period {
  const periods = mapAll(workers, ({ hours, wage }) => {
    const worked = hours.values.filter(isPositive);
    if (new Set(worked).size < 2) {
      throw new InputError(
        `${surveyName}: the hours ${hours.operand} have fewer than two different values above zero. Name the column of hours of work.`,
      );
    }
    if (!hours.values.some((h, row) => h > 0 && isPositive(wage.values[row]))) {
      throw new InputError(
        `${surveyName}: no row has both hours ${hours.operand} and a wage ${wage.operand} above zero. Name the columns of one worker's hours and hourly pay.`,
      );
    }
    return periodOf(worked);
  });
  if (periods.every((period) => period === periods[0])) return periods[0];
  throw new InputError(
    `${surveyName}: ${workers.map(({ hours }, k) => `${hours.operand} looks like hours a ${periods[k].name}`).join(", but ")}. Bring them to one period with a formula, such as "52 * hours".`,
  );
}

export function householdOf(source: DraftSurvey, options: DraftOptions): Household {
  const terms = termsOf(source);
  const { hours = [], wage = [], names = [] } = options;
  const [nonlaborIncome, weight, ...paired] = mapAll(
    [
      [options.nonlaborIncome, "non-labor income"],
      [options.weight, "weight"],
      ...hours.flatMap((text, k) => [
        [text, "hours"],
        [wage[k], "wage"],
      ]),
    ],
    ([text, role]) => (text === undefined ? undefined : terms.one(text, String(role))),
  );
  const { taste, wages } = covariatesOf(options, terms);
  const workers = hours.map((_, k) => ({
    name: names[k] ?? DEFAULT_NAMES[k],
    hours: paired[2 * k] as DraftTerm,
    wage: paired[2 * k + 1] as DraftTerm,
    wageCovariates: wages[k],
  }));
  const period = sharedPeriod(workers, source.survey.name);
  const rows = new Int32Array(source.description.rows).map((_, row) => row);
  const earnings = new Float64Array(rows.length);
  for (const worker of workers) {
    worker.hours.values.forEach((h, row) => {
      if (isPositive(h) && isPositive(worker.wage.values[row])) earnings[row] += h * worker.wage.values[row];
    });
  }
  const incomes = earnings.map((earned, row) => earned + Math.max(0, nonlaborIncome?.values[row] || 0));
  const medianIncome = quantile(incomes.filter(isPositive), 0.5);
  return { rows, workers, nonlaborIncome, weight, tasteCovariates: taste, period, earnings, medianIncome };
}

function workerWarnings(worker: DraftWorker, rows: Int32Array): string[] {
  const { hours, wage } = worker;
  const blank = hours.values.filter(Number.isNaN).length;
  const warnings: string[] = [];
  if (blank > 0.05 * rows.length && !hours.values.includes(0)) {
    warnings.push(
      `${hours.operand} is missing in ${count(blank, "row")} and never 0, so those rows are left out. If they do not work, give the hours as if(missing(${hours.formula}), 0, ${hours.formula}).`,
    );
  }
  const paid = rows.filter((row) => isPositive(hours.values[row]) && isPositive(wage.values[row]));
  const median = quantile(gather(wage.values, paid), 0.5);
  const extreme = paid.filter((row) => wage.values[row] > 100 * median || wage.values[row] < median / 100);
  if (extreme.length > 0) {
    warnings.push(
      `${wage.operand} is over 100 times, or under a hundredth of, its median of ${figure(median)} in ${listRows([...extreme].map((row) => row + 1))}. These are kept, and can sway the estimates: correct them, or drop them with data.where.`,
    );
  }
  if (looksLikeEarnings(hours.values, wage.values)) {
    warnings.push(
      `${wage.operand} rises almost in proportion to hours, as earnings do. If it is not pay for one hour, give the wage as ${wage.operand} / ${hours.operand}.`,
    );
  }
  return warnings;
}

function incomeWarnings({ nonlaborIncome, earnings, workers }: Household): string[] {
  if (!nonlaborIncome) return [];
  const { values, operand } = nonlaborIncome;
  const hours = workers[0].hours.values;
  const warning = nonlaborIncomeWarning({ nonlaborIncome: values, earnings, ownEarnings: earnings, hours });
  return warning ? [`${operand}: ${warning}`] : [];
}

/** Signs that a column is not what it was given as. */
export function householdWarnings(household: Household): string[] {
  return [
    ...household.workers.flatMap((worker) => workerWarnings(worker, household.rows)),
    ...incomeWarnings(household),
  ];
}
