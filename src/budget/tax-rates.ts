// Marginal and participation tax rates at the observed jobs.
import { faultAt } from "../input/place.js";
import { frameColumn, withInputs } from "../kernel/frame.js";
import { positionsWhere, rowsOf } from "../survey/sample.js";
import { type Budget, observedJobs, taxFrame } from "./budget.js";

/** One worker's, for each household of a block. The rates are NaN where the worker earns nothing. */
export interface WorkerTaxRates {
  readonly marginal: Float64Array;
  readonly participation: Float64Array;
}

/** Each worker's observed earnings in the households `from` up to `to`. */
export function observedEarnings(budget: Budget, from: number, to: number): Float64Array[] {
  const frame = taxFrame(budget, observedJobs(budget, from, to));
  return budget.inputs.workers.map(({ earnings }) => frameColumn(frame, earnings));
}

/**
 * For each worker of the households `from` up to `to`. With T(e, h) the household's net tax when that worker earns e in
 * h hours, and everyone else is unchanged:
 *
 *     marginal = (T(e + step, h) - T(e, h)) / step        participation = (T(e, h) - T(0, 0)) / e
 */
export function taxRatesOf(budget: Budget, step: number, from: number, to: number): WorkerTaxRates[] {
  const { sample, tax } = budget;
  const frame = taxFrame(budget, observedJobs(budget, from, to));
  const [observed] = tax.evaluate(frame, false);
  return budget.inputs.workers.map((worker) => {
    const [earnings, hours] = [frameColumn(frame, worker.earnings), frameColumn(frame, worker.hours)];
    const netTaxAt = (e: Float64Array, h: Float64Array): Float64Array => {
      const changed = withInputs(frame, [
        [worker.earnings, e],
        [worker.hours, h],
      ]);
      return tax.evaluate({ ...frame, ...changed }, false)[0];
    };
    const [raised, noEarnings, noHours] = [earnings.slice(), earnings.slice(), hours.slice()];
    for (let i = 0; i < earnings.length; i++) {
      if (!(earnings[i] > 0)) continue;
      raised[i] += step;
      noEarnings[i] = noHours[i] = 0;
    }
    const [marginal, participation] = [netTaxAt(raised, hours), netTaxAt(noEarnings, noHours)];
    for (let i = 0; i < earnings.length; i++) {
      marginal[i] = earnings[i] > 0 ? (marginal[i] - observed[i]) / step : Number.NaN;
      participation[i] = earnings[i] > 0 ? (observed[i] - participation[i]) / earnings[i] : Number.NaN;
    }
    const bad = positionsWhere(to - from, (i) => earnings[i] > 0 && !Number.isFinite(marginal[i] + participation[i]));
    if (bad.length === 0) return { marginal, participation };
    throw faultAt(
      tax.place,
      `The tax is undefined for ${rowsOf({ rows: frame.rows }, bad)} of ${sample.name} when "${worker.name}" earns more, or nothing. A rule uses a missing value, divides by 0 or takes the log of 0: guard it with if(...).`,
    );
  });
}
