// What a report's figures count: whom, in what money, and for what period.
import type { Budget } from "../../budget/budget.js";
import { dot } from "../../numerics/linear-algebra.js";
import { sum } from "../../numerics/statistics.js";
import { PERIODS, periodOf } from "../../scaffold/hours.js";
import type { Simulator } from "../../simulation/simulator.js";
import type { SurveySchema } from "../../survey/schema.js";

export interface ReportUnits {
  /** What one row of the study is. */
  readonly household: "household" | "tax unit";
  /** Whether the weights add up to a population. If not, the report gives means and no totals. */
  readonly isPopulation: boolean;
  /** Weighted. Persons and children are absent if the spec does not count them. */
  readonly households: number;
  readonly persons?: number;
  readonly children?: number;
  /** Such as `dollars`, where the schema says so. */
  readonly currency?: string;
  /** Such as `year`. It is absent if nobody has hours, and so is `fullTime` unless it was given. */
  readonly period?: string;
  readonly fullTime?: number;
}

/** Weights with a lower mean than this are taken to be relative. */
const LEAST_MEAN_WEIGHT = 1.5;

/** The units of the columns that the workers' hours or wages are, or in a file of persons those of all its columns. */
function declaredUnits({ fitted }: Simulator, key: "hours" | "wage"): string[] {
  const { columns = {}, persons } = (fitted.fit.spec.data as { schema?: SurveySchema } | undefined)?.schema ?? {};
  const workers = Object.values(fitted.segments[0].fit.spec.workers as Record<string, Record<string, unknown>>);
  const names = persons?.units && key === "wage" ? Object.keys(columns) : [String(workers[0][key])];
  return names.flatMap((name) => (Object.hasOwn(columns, name) ? (columns[name].unit ?? []) : []));
}

function currencyOf(simulator: Simulator): string | undefined {
  const named = declaredUnits(simulator, "wage").flatMap(
    (unit) => unit.match(/^(?!hours |days |weeks |months )(.+) (?:an?|per) (?:hour|day|week|month|year)$/)?.[1] ?? [],
  );
  return new Set(named).size === 1 ? named[0] : undefined;
}

/** `budgets` has a sample of each segment. */
export function reportUnitsOf(simulator: Simulator, budgets: readonly Budget[], fullTime?: number): ReportUnits {
  const { weights, sizes, children } = simulator.population;
  const worked = Float64Array.from(
    budgets.flatMap(({ workers }) => workers.flatMap(({ hours }) => [...hours.filter((own) => own > 0)])),
  );
  const [declared = ""] = declaredUnits(simulator, "hours");
  const period =
    PERIODS.find(({ name }) => declared === `hours a ${name}` || declared === `hours per ${name}`) ??
    (worked.length > 0 ? periodOf(worked) : undefined);
  return {
    household: simulator.fitted.study.survey.members ? "tax unit" : "household",
    isPopulation: sum(weights) > LEAST_MEAN_WEIGHT * weights.length,
    households: sum(weights),
    persons: sizes && dot(weights, sizes),
    children: children && dot(weights, children),
    currency: currencyOf(simulator),
    period: period?.name,
    fullTime: fullTime ?? period?.fullTime,
  };
}
