// The order of θ: the wage coefficients, the taste coefficients, then the rest.
import { fixedParameter, freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { indexParameters } from "../linear-index.js";
import type { BoundDagsvikSpec } from "./bound-spec.js";

/** The parameters by role: as numbers, as nodes of a formula, or with their bounds. */
export interface NamedParameters<Item> {
  /** γ */
  readonly wage: readonly Item[];
  /** b */
  readonly taste: readonly Item[];
  /** σ1 */
  readonly sigmaWage: Item;
  /** σ3 */
  readonly sigmaTaste: Item;
  /** θ: how much of the wage error goes into the taste for leisure. */
  readonly control: Item;
  /** α2 */
  readonly leisurePower: Item;
  /** α1 */
  readonly consumptionPower: Item;
  /** r */
  readonly interaction: Item;
  /** Only the binned likelihood has it. */
  readonly misreported?: Item;
}

interface Covariates {
  readonly wageColumns: readonly unknown[];
  readonly tasteColumns: readonly unknown[];
}

export function parametersByName<Item>(
  list: readonly Item[],
  { wageColumns, tasteColumns }: Covariates,
): NamedParameters<Item> {
  const coefficients = wageColumns.length + tasteColumns.length;
  const [sigmaWage, sigmaTaste, control, leisurePower, consumptionPower, interaction, misreported] =
    list.slice(coefficients);
  return {
    wage: list.slice(0, wageColumns.length),
    taste: list.slice(wageColumns.length, coefficients),
    sigmaWage,
    sigmaTaste,
    control,
    leisurePower,
    consumptionPower,
    interaction,
    misreported,
  };
}

/** Both errors are in logs, so the bound has no unit. */
export const LEAST_SIGMA = 1e-4;

export function parametersAt({ wage, taste, spec }: BoundDagsvikSpec, starts: NamedParameters<number>): Parameter[] {
  return [
    ...indexParameters(wage, starts.wage),
    ...indexParameters(taste, starts.taste),
    freeParameter("sigma_wage", starts.sigmaWage, LEAST_SIGMA),
    freeParameter("sigma_taste", starts.sigmaTaste, LEAST_SIGMA),
    freeParameter("theta", starts.control),
    freeParameter("leisure_power", starts.leisurePower, -Infinity, 1),
    freeParameter("consumption_power", starts.consumptionPower, -Infinity, 1),
    fixedParameter("interaction", starts.interaction),
    ...(spec.value.likelihood === "binned" ? [{ ...fixedParameter("misreported", 0.001), lower: 0, upper: 1 }] : []),
  ];
}

export function startsOf(parameters: readonly Parameter[]): Vector {
  return parameters.map(({ start }) => start);
}

/** σ2 = √(θ²σ1² + σ3²), the s.d. of log κ when the wage is not known. */
export function tasteSd({ control, sigmaWage, sigmaTaste }: NamedParameters<number>): number {
  return Math.hypot(control * sigmaWage, sigmaTaste);
}
