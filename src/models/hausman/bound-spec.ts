// A spec with its formulas resolved, and the meaning of θ.
import { type Budget, choosers } from "../../budget/budget.js";
import { combination } from "../../estimation/regression.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { bindIndex, indexColumns, type LinearIndex } from "../linear-index.js";
import type { Names } from "../names.js";
import type { JointWage } from "../wages/joint.js";
import { bindWorkforce, type Workforce } from "../workers.js";
import type { BudgetShape } from "./lines.js";
import { type Coefficients, type CovariateColumns, coefficientsOf, fixedCostOf } from "./parameters.js";
import type { HausmanSpec } from "./spec.js";
import { type Taste, tasteOf } from "./taste.js";

export interface BoundHausmanSpec extends BudgetShape {
  readonly workforce: Workforce;
  /** The name of the worker who chooses. */
  readonly worker: string;
  /** The equation of that worker's wage, if it is estimated together with hours. */
  readonly jointWage?: JointWage;
  readonly shifters: LinearIndex;
  readonly fixedCosts?: LinearIndex;
  readonly seed: number;
}

export function bindHausmanSpec(placed: Placed<HausmanSpec>, names: Names, tax: TaxSystem): BoundHausmanSpec {
  const { value: spec, place } = placed;
  const workforce = bindWorkforce(placed, names, tax, { mostChoosers: 1, needsEveryWage: true, hasJointWages: true });
  const [{ name: worker, jointWage }] = workforce.workers.filter(({ fixed }) => !fixed);
  const maxHours = spec.workers[worker].max_hours;
  if (maxHours === undefined) {
    throw faultAt(
      place.at("workers", worker),
      `"${worker}" needs "max_hours", the end of the budget line, such as 6000 for hours a year; or "fixed: true".`,
    );
  }
  for (const [name, { max_hours }] of Object.entries(spec.workers)) {
    if (name === worker || max_hours === undefined) continue;
    throw faultAt(place.at("workers", name, "max_hours"), `Remove max_hours: "${name}" keeps the observed hours.`);
  }
  return {
    workforce,
    worker,
    jointWage,
    maxHours,
    isConvexified: spec.budget === "convexified",
    shifters: bindIndex(spec.covariates, place.at("covariates"), names.data),
    fixedCosts: spec.fixed_costs && bindIndex(spec.fixed_costs, place.at("fixed_costs"), names.data, "fixed_cost:"),
    seed: spec.seed ?? 1,
  };
}

/** A small fixed cost is the pay for this share of `max_hours`. A constant cost needs none, as it has a bound. */
const SMALL_COST = 1 / 50;

export function covariateColumns(
  { shifters, fixedCosts, maxHours }: BoundHausmanSpec,
  budget: Budget,
): CovariateColumns {
  const { rows } = budget.sample;
  const costs = fixedCosts ? indexColumns(fixedCosts, rows) : [];
  const smallCosts = choosers(budget)[0].wages.map((wage) => (costs.length > 1 ? SMALL_COST * maxHours * wage : 0));
  return { shifters: indexColumns(shifters, rows), costs, smallCosts };
}

/** A sample's preferences at given parameters. */
export interface HausmanPreferences extends Pick<Coefficients, "alpha" | "sigma"> {
  readonly taste: Taste;
  /** s and the fixed cost of work, by household. */
  readonly intercepts: Float64Array;
  readonly fixedCosts: Float64Array;
}

export function preferencesAt(columns: CovariateColumns, theta: Vector): HausmanPreferences {
  const { alpha, shifters, costs, tilt, precision, sigma } = coefficientsOf(columns, theta);
  const intercepts = combination(columns.shifters, shifters);
  const indices = costs.length > 0 ? combination(columns.costs, costs) : new Float64Array(intercepts.length);
  const fixedCosts = indices.map((index, i) => fixedCostOf(index, columns.smallCosts[i]));
  return { alpha, sigma, taste: tasteOf(tilt, precision), intercepts, fixedCosts };
}
