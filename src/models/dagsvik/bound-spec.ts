// A spec with its formulas resolved, and the same evaluated on a sample.
import { type Budget, choosers } from "../../budget/budget.js";
import { lessOrEqual } from "../../formula/algebra.js";
import type { Node } from "../../formula/graph.js";
import { faultAt, type Placed } from "../../input/place.js";
import { weightedMean } from "../../numerics/statistics.js";
import { type Sample, valuesIn } from "../../survey/sample.js";
import type { Check } from "../../survey/selection.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { bindIndex, indexColumns, type LinearIndex } from "../linear-index.js";
import type { Stages } from "../model.js";
import { bindPlaced, type Names } from "../names.js";
import { bindWorkforce, type Workforce } from "../workers.js";
import type { DagsvikSpec } from "./spec.js";

export interface BoundDagsvikSpec {
  readonly spec: Placed<DagsvikSpec>;
  readonly workforce: Workforce;
  readonly wage: LinearIndex;
  readonly taste: LinearIndex;
  readonly subsistence: Placed<Node>;
  readonly maxHours: number;
  readonly needs: readonly Placed<Node>[];
  readonly checks: readonly Check[];
}

/** A sample as the model sees it. Hours and wages are those of the worker who chooses. */
export interface DagsvikSample {
  readonly budget: Budget;
  readonly hours: Float64Array;
  /** NaN for those who do not work. */
  readonly wages: Float64Array;
  /** The sampling weights, with 0 for those who do not work. */
  readonly workerWeights: Float64Array;
  readonly wageColumns: readonly Float64Array[];
  readonly tasteColumns: readonly Float64Array[];
  readonly subsistence: Float64Array;
  readonly maxHours: number;
  /** The workers' mean, around which grids of hours are densest. */
  readonly usualHours: number;
}

function maxHoursOf({ value: spec, place }: Placed<DagsvikSpec>, chooser: string): number {
  for (const [name, { max_hours }] of Object.entries(spec.workers)) {
    if (name !== chooser && max_hours !== undefined)
      throw faultAt(
        place.at("workers", name, "max_hours"),
        `"${name}" is fixed, and has no use for max_hours. Remove it.`,
      );
  }
  const maxHours = spec.workers[chooser].max_hours;
  if (maxHours !== undefined) return maxHours;
  throw faultAt(
    place.at("workers", chooser),
    `"${chooser}" needs max_hours: all the time there is, in the unit of hours, such as 8760 a year or 168 a week.`,
  );
}

function checkLikelihoodKeys({ value: spec, place }: Placed<DagsvikSpec>, maxHours: number): void {
  const isBinned = spec.likelihood === "binned";
  if (isBinned && spec.smoothing !== undefined)
    throw faultAt(place.at("smoothing"), 'The binned likelihood uses the tax as it is. Remove "smoothing".');
  if (!isBinned && spec.bins !== undefined)
    throw faultAt(place.at("bins"), 'Only the binned likelihood has bins. Add "likelihood: binned", or remove "bins".');
  const edges = Array.isArray(spec.bins) ? spec.bins : [];
  const bad = edges.findIndex((edge, k) => edge >= maxHours || edge <= edges[k - 1]);
  if (bad >= 0)
    throw faultAt(
      place.at("bins", bad),
      `List the hours between bins in rising order, all below max_hours (${maxHours}).`,
    );
}

export function bindDagsvikSpec(spec: Placed<DagsvikSpec>, names: Names, tax: TaxSystem): BoundDagsvikSpec {
  const { value, place } = spec;
  const workforce = bindWorkforce(spec, names, tax, { mostChoosers: 1, needsEveryWage: false });
  const [chooser] = workforce.workers.filter((worker) => !worker.fixed);
  const maxHours = maxHoursOf(spec, chooser.name);
  checkLikelihoodKeys(spec, maxHours);
  const wage = bindIndex(value.wage_covariates, place.at("wage_covariates"), names.data, "wage:");
  const taste = bindIndex(value.taste_covariates, place.at("taste_covariates"), names.data, "taste:");
  const subsistence = bindPlaced(value.subsistence ?? 0, place.at("subsistence"), names.data);
  const tooLong = {
    fails: lessOrEqual(maxHours, chooser.hours.value),
    fault: `hours of ${maxHours} or more for "${chooser.name}", which leaves no leisure. Raise max_hours, or drop them with data.where.`,
  };
  return {
    spec,
    workforce,
    wage,
    taste,
    subsistence,
    maxHours,
    needs: [...workforce.needs, ...wage.terms, ...taste.terms, subsistence],
    checks: [...workforce.checks, tooLong],
  };
}

export function dagsvikSample(boundSpec: BoundDagsvikSpec, sample: Sample, stages: Stages): DagsvikSample {
  const { workforce, maxHours } = boundSpec;
  const budget = workforce.budget(sample, stages);
  const [{ hours, wages }] = choosers(budget);
  const workerWeights = sample.weights.map((weight, i) => (hours[i] > 0 ? weight : 0));
  return {
    budget,
    hours,
    wages: wages.map((wage, i) => (hours[i] > 0 ? wage : Number.NaN)),
    workerWeights,
    wageColumns: indexColumns(boundSpec.wage, sample.rows),
    tasteColumns: indexColumns(boundSpec.taste, sample.rows),
    subsistence: valuesIn(sample.rows, [boundSpec.subsistence.value])[0],
    maxHours,
    usualHours: weightedMean(hours, workerWeights) || maxHours / 4,
  };
}

/** The observed wage of each worker, and the exponential of the given log wage for everyone else. */
export function wagesOrPredicted({ wages }: DagsvikSample, logWages: Float64Array): Float64Array {
  return wages.map((wage, i) => (wage > 0 ? wage : Math.exp(logWages[i])));
}
