// A tax system once it is read. tax-file.ts reads and writes it.
import type { Value } from "../formula/bind.js";
import { constant, type Node } from "../formula/graph.js";
import { type Formula, tableValue } from "../formula/scope.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt, namedPlace, type Place, type Placed } from "../input/place.js";
import { CALCULATED_TAX, type Calculator } from "./calculators/calculator.js";

/** A number, or a table of marginal rates. */
export type TaxParameter = number | [from: number, rate: number][];

/** The levels of a tax system's year over those of the survey's. */
export interface Uprating {
  readonly prices: number;
  readonly wages: number;
  readonly nonlabor_income: number;
}

/** A tax file merged with the files that it extends. */
export interface TaxSystem {
  readonly title: string;
  readonly source?: string;
  readonly place: Place;
  readonly parameters: ReadonlyMap<string, Placed<TaxParameter>>;
  readonly rules: ReadonlyMap<string, Placed<Formula>>;
  readonly calculator?: Calculator;
  readonly balance?: string;
  /** The rules whose totals results show. */
  readonly report?: readonly string[];
  /** As the files state it. `upratingOf` fills in the defaults. */
  readonly uprating?: Partial<Uprating>;
  /** A scenario's changes to what households have before tax. */
  readonly wageFactors?: ReadonlyMap<string, Placed<Formula>>;
  readonly nonlaborIncome?: Placed<Formula>;
  readonly warnings: readonly string[];
}

const NO_PLACE = namedPlace("no tax");
export const NO_TAX: TaxSystem = {
  title: "No tax",
  place: NO_PLACE,
  parameters: new Map(),
  rules: new Map([["tax", { value: 0, place: NO_PLACE }]]),
  warnings: [],
};

export type IncomeScenario = Pick<TaxSystem, "wageFactors" | "nonlaborIncome">;

export function scenarioFormulas({ wageFactors, nonlaborIncome }: IncomeScenario): Placed<Formula>[] {
  return [...(wageFactors?.values() ?? []), ...(nonlaborIncome ? [nonlaborIncome] : [])];
}

export function upratingOf({ uprating = {} }: TaxSystem): Uprating {
  const { prices = 1, wages = prices, nonlabor_income = prices } = uprating;
  return { prices, wages, nonlabor_income };
}

/** The parameters as formulas see them, with `uprating.prices`, `uprating.wages` and `uprating.nonlabor_income`. */
export function parameterValues(system: TaxSystem): [string, Node | Value][] {
  const levels = Object.entries(upratingOf(system)).map(([key, value]) => [`uprating.${key}`, { value }] as const);
  return [...system.parameters, ...levels].map(([name, { value }]) => [
    name,
    typeof value === "number" ? constant(value) : tableValue(value),
  ]);
}

/** Every number among the parameters. Those in a table are named by their row from 1: `rates.2.from` and `rates.2.rate`. */
export function namedParameters({ parameters }: TaxSystem): Map<string, number> {
  return new Map(
    [...parameters].flatMap(([name, { value }]): [string, number][] =>
      typeof value === "number"
        ? [[name, value]]
        : value.flatMap(([from, rate], row): [string, number][] => [
            [`${name}.${row + 1}.from`, from],
            [`${name}.${row + 1}.rate`, rate],
          ]),
    ),
  );
}

/** The key under `parameters` that holds a named number: `rates` for `rates.2.rate`. */
export function parameterKey(name: string): string {
  return name.replace(/\.\d+\.(from|rate)$/, "");
}

/** The value of one of the `namedParameters`. */
export function parameterValue(system: TaxSystem, name: string, namedAt: Place): number {
  const named = namedParameters(system);
  const value = named.get(name);
  if (value !== undefined) return value;
  const [key] = name.split(/[.[]/);
  const table = system.parameters.get(key)?.value;
  throw faultAt(
    namedAt,
    typeof table === "object"
      ? `"${key}" is a table of ${count(table.length, "row")}. Name one number in it, such as ${key}.${table.length}.rate or ${key}.${table.length}.from.`
      : `"${name}" is not among the tax parameters. ${suggest(name, named.keys())}`,
  );
}

/** The system with some of its `namedParameters` changed. It refuses a table whose thresholds no longer rise. */
export function withParameters(system: TaxSystem, values: ReadonlyMap<string, number>): TaxSystem {
  const { place } = system;
  const parameters = new Map(system.parameters);
  for (const key of new Set([...values.keys()].map(parameterKey))) {
    const table = parameters.get(key)?.value;
    if (typeof table !== "object") {
      parameters.set(key, { value: values.get(key) as number, place });
      continue;
    }
    const rows = table.map(([from, rate], row): [number, number] => [
      values.get(`${key}.${row + 1}.from`) ?? from,
      values.get(`${key}.${row + 1}.rate`) ?? rate,
    ]);
    const row = rows.findIndex(([from], n) => n > 0 && !(from > rows[n - 1][0]));
    if (row > 0) {
      throw faultAt(
        place.at("parameters", key),
        `The thresholds must rise, but ${key}.${row + 1}.from would be ${rows[row][0]} and ${key}.${row}.from ${rows[row - 1][0]}. Keep each between its neighbours.`,
      );
    }
    parameters.set(key, { value: rows, place });
  }
  return { ...system, parameters };
}

export function withParameter(system: TaxSystem, name: string, value: number): TaxSystem {
  return withParameters(system, new Map([[name, value]]));
}

/** The system's uprating and scenario, with a calculator in place of its rules. */
export function withCalculatorAlone(system: TaxSystem, calculator: Calculator): TaxSystem {
  const rules = new Map([["tax", { value: CALCULATED_TAX, place: system.place }]]);
  const parameters = new Map([...system.parameters].filter(([name]) => name !== "tax" && name !== "benefits"));
  return { ...system, parameters, rules, calculator, report: [] };
}

/** To be read after the system has been used, when a calculator knows which of its answers were not exact. */
export function warningsOf({ warnings, calculator }: TaxSystem): string[] {
  return [...warnings, ...(calculator?.warnings() ?? [])];
}
