// A tax system once it is read. tax-file.ts reads and writes it.
import type { Value } from "../formula/bind.js";
import { constant, type Node } from "../formula/graph.js";
import { type Formula, tableValue } from "../formula/scope.js";
import { suggest } from "../input/phrases.js";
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

/** The value of a parameter that is a single number, as `balance` and sweeps need. */
export function parameterValue(system: TaxSystem, name: string, namedAt: Place): number {
  const value = system.parameters.get(name)?.value;
  if (typeof value === "number") return value;
  const numbers = [...system.parameters].filter(([, other]) => typeof other.value === "number").map(([key]) => key);
  throw faultAt(
    namedAt,
    `"${name}" is not among the tax parameters that are single numbers. ${suggest(name, numbers)}`,
  );
}

export function withParameter(system: TaxSystem, name: string, value: number): TaxSystem {
  return { ...system, parameters: new Map([...system.parameters, [name, { value, place: system.place }]]) };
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
