// One tax parameter at several values: a Laffer curve.

import { budgetUnder } from "../budget/scenario.js";
import { type Fit, thetaOf } from "../fits/fit.js";
import { fitFrom } from "../fits/fit-file.js";
import { reopenFit } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { type BatchOptions, openBatch, runBatch, runBatchLocally } from "../parallel/batch.js";
import type { BatchTask, UnitRunner } from "../parallel/batch-task.js";
import { hashOf, type Identity } from "../parallel/checkpoint.js";
import {
  type AnalysisOptions,
  type Coverage,
  coverageOf,
  loadReforms,
  type Population,
  populationOf,
  populationWarnings,
  requestFor,
  taxInForce,
} from "../simulation/analysis.js";
import { requireOwnWages } from "../simulation/drawn-wages.js";
import { type Estimate, estimated } from "../simulation/intervals.js";
import { type Means, meansUnder, revenueOf } from "../simulation/outcomes.js";
import { meanGain } from "../simulation/reform.js";
import { settleReform } from "../simulation/settle.js";
import { repeat, type Trial, type Uncertainty } from "../simulation/uncertainty.js";
import type { TaxFile } from "../tax/tax-file.js";
import { parameterValue, type TaxSystem, warningsOf, withParameter } from "../tax/tax-system.js";
import { identityOfSweep, type SweepOrder, sweepOptionsOf, sweepOrderOf } from "./sweep-order.js";

export interface SweepOptions extends AnalysisOptions, Omit<BatchOptions, "threads"> {
  /** The tax file whose parameter is swept, or its content. The default is the fit's own tax system. */
  readonly reform?: string | TaxFile;
  readonly parameter: string;
  readonly values: readonly number[];
}

/** The figures are null, and `fault` says why, where the tax cannot be simulated or balanced at the value. */
export interface SweepPoint {
  readonly value: number;
  readonly reform: Means | null;
  readonly balanced_at: number | null;
  /** Net revenue if nobody changed jobs. */
  readonly mechanical_net_tax: number | null;
  readonly equivalent_variation: number | null;
  readonly fault: string | null;
}

export interface Sweep extends Coverage {
  readonly title: string;
  readonly parameter: string;
  readonly balanced_by: string | null;
  readonly baseline: Means;
  readonly points: readonly (SweepPoint & { readonly net_tax: Estimate })[];
  /** Where revenue is highest. Null if that is at an end of the sweep, or if every point is balanced. */
  readonly peak: { readonly value: Estimate; readonly net_tax: Estimate } | null;
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

const MOST_POINTS = 1000;

/** The system at one value. A parameter that is swept is no longer solved for. */
function systemAt(system: TaxSystem, parameter: string, value: number): TaxSystem {
  return {
    ...withParameter(system, parameter, value),
    balance: system.balance === parameter ? undefined : system.balance,
  };
}

function orFault<Result>(compute: () => Result, fallback: (fault: string) => Result): Result {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return fallback(error.faults[0]);
    throw error;
  }
}

/** One point, which rests on no other. `before` are the baseline's means. */
function sweepPoint(
  population: Population,
  before: Means,
  system: TaxSystem,
  parameter: string,
  value: number,
): SweepPoint {
  const { fitted, economy, behavior, baseline } = population;
  const blank = { value, reform: null, balanced_at: null, mechanical_net_tax: null, equivalent_variation: null };
  return orFault<SweepPoint>(
    () => {
      const { budget, balance } = settleReform(population, before, systemAt(system, parameter, value));
      return {
        value,
        reform: meansUnder(behavior, budget),
        balanced_at: balance?.at ?? null,
        mechanical_net_tax: revenueOf(budget, behavior.choices(baseline)),
        // In fine resolution welfare would take most of a sweep's time.
        equivalent_variation: meanGain(economy.behavior(thetaOf(fitted.fit), "coarse"), baseline, budget),
        fault: null,
      };
    },
    (fault) => ({ ...blank, fault }),
  );
}

interface Curve {
  readonly revenues: readonly (number | null)[];
  readonly peak: { readonly value: number | null; readonly net_tax: number | null };
}

/** The peak is the top of the parabola through the highest point and its two neighbours. */
function curveOf(values: readonly number[], revenues: readonly (number | null)[]): Curve {
  const top = revenues.indexOf(Math.max(...revenues.map((revenue) => revenue ?? -Infinity)));
  const [a, b, c] = [top - 1, top, top + 1].map((n) => ({ x: values[n], y: revenues[n] ?? Number.NaN }));
  const slope = (b.y - a.y) / (b.x - a.x);
  const bend = ((c.y - b.y) / (c.x - b.x) - slope) / (c.x - a.x);
  if (!(bend < 0 && c.y < b.y)) return { revenues, peak: { value: null, net_tax: null } };
  const value = (a.x + b.x - slope / bend) / 2;
  return { revenues, peak: { value, net_tax: a.y + (value - a.x) * (slope + bend * (value - b.x)) } };
}

/** Joins the points, in ascending order of their values, and gives revenue its intervals. */
function gatherSweep(
  population: Population,
  before: Means,
  system: TaxSystem,
  points: readonly SweepPoint[],
  options: SweepOptions,
): Sweep {
  const { parameter } = options;
  const faults = points
    .filter(({ fault }) => fault !== null)
    .map(({ value, fault }) => `At ${parameter} = ${value}: ${fault}`);
  if (faults.length === points.length) throw new InputError(faults[0]);
  const values = points.map(({ value }) => value);
  const balancedBy = systemAt(system, parameter, 0).balance;
  const rough = ({ behavior, baseline }: Trial): Curve => {
    const revenueAt = (value: number): number => {
      const budget = balancedBy ? baseline : budgetUnder(baseline, systemAt(system, parameter, value));
      return revenueOf(budget, behavior.choices(budget));
    };
    return curveOf(
      values,
      points.map(({ value, reform }) => reform && revenueAt(value)),
    );
  };
  const repeats = repeat(population, rough, options);
  const { revenues, peak } = estimated(
    curveOf(
      values,
      points.map(({ reform }) => reform?.net_tax ?? null),
    ),
    repeats,
  );
  return {
    ...coverageOf(population),
    title: system.title,
    parameter,
    balanced_by: balancedBy ?? null,
    baseline: before,
    points: points.map((point, n) => ({ ...point, net_tax: revenues[n] })),
    peak: balancedBy || peak.value.estimate === null ? null : peak,
    uncertainty: repeats.uncertainty,
    warnings: [...populationWarnings(population, before), ...warningsOf(system), ...faults, ...repeats.warnings],
  };
}

/** The distinct values in ascending order, once they and the parameter are found sound. */
function sweepValues(system: TaxSystem, { parameter, values }: SweepOptions): number[] {
  parameterValue(system, parameter, namedPlace("--sweep"));
  if (values.length === 0 || values.length > MOST_POINTS || !values.every(Number.isFinite)) {
    throw new InputError(`A sweep takes from 1 to ${MOST_POINTS} numbers. Give them as in --sweep rate=0:0.8:17.`);
  }
  return [...new Set(values)].sort((a, b) => a - b);
}

interface OpenSweep {
  readonly population: Population;
  readonly before: Means;
  readonly system: TaxSystem;
  readonly values: readonly number[];
  identify(): Identity;
  point(n: number): SweepPoint;
}

async function openSweep(fit: string | Fit, options: SweepOptions): Promise<OpenSweep> {
  const loaded = fitFrom(fit);
  const [system] = options.reform === undefined ? [taxInForce(loaded)] : loadReforms(loaded, [options.reform]);
  const fitted = await reopenFit(fit, requestFor([system], options));
  const values = sweepValues(system, options);
  const population = populationOf(fitted, options);
  requireOwnWages(population, system);
  const { behavior, baseline } = population;
  const before = meansUnder(behavior, baseline);
  return {
    population,
    before,
    system,
    values,
    identify: () => identityOfSweep(fitted, system, options),
    point: (n) => sweepPoint(population, before, system, options.parameter, values[n]),
  };
}

export const task: BatchTask<SweepOrder, SweepPoint> = {
  module: "study/sweep.js",
  unit: "point",
  async open(order, { checkpoint }): Promise<UnitRunner<SweepPoint>> {
    const { identify, point } = await openSweep(order.fit, sweepOptionsOf(order));
    if (hashOf(identify()) === hashOf(checkpoint?.identity)) return { run: point };
    throw new InputError(
      "The fit, tax file or survey has changed since this sweep was submitted. Put it back, or start afresh.",
    );
  },
};

/** Revenue, hours and welfare at each of several values of one tax parameter. */
export async function sweep(fit: string | Fit, options: SweepOptions): Promise<Sweep> {
  const { population, before, system, values, identify, point } = await openSweep(fit, options);
  const batch = openBatch(options, identify);
  const workload = { task: `Sweeping ${options.parameter}`, total: values.length };
  const points = batch.slurm
    ? await runBatch(task, { ...workload, input: () => sweepOrderOf(fit, options) }, batch)
    : runBatchLocally(task, point, workload, batch);
  return gatherSweep(population, before, system, points, options);
}
