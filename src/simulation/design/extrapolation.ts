// How far a tax lies outside the tax rates that the model was estimated on.
import { InputError, MemoryError } from "../../input/errors.js";
import { sum } from "../../numerics/statistics.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import type { Baseline } from "../baseline.js";
import { type Distribution, quantileOf } from "../distribution/distribution.js";
import { observedTaxRates, type RATE_KINDS } from "../measures/tax-rates.js";
import { query } from "../pass/measure.js";
import { runPass } from "../pass/pass.js";
import { IN_FORCE, policyOf } from "../pass/policy.js";

/** The 1st percentile, the median and the 99th percentile over workers. */
export interface RateRange {
  readonly p1: number;
  readonly median: number;
  readonly p99: number;
}

export interface RateComparison {
  /** Under the tax that the model was estimated under. */
  readonly data: RateRange;
  readonly reform: RateRange;
  /** The share of workers whose rate under the reform lies outside the data's range, by more than half a point. */
  readonly share_outside: number;
  /** How far outside it lies for them, on average. */
  readonly mean_distance: number;
}

/** Of the workers who choose and have earnings, each in the observed job. */
export type Extrapolation = Readonly<Record<(typeof RATE_KINDS)[number], RateComparison>>;

const TOLERANCE = 0.005;

function rangeOf(rates: Distribution): RateRange {
  const [p1, median, p99] = [0.01, 0.5, 0.99].map((share) => quantileOf(rates, share));
  return { p1, median, p99 };
}

function compareRates(before: Distribution, after: Distribution): RateComparison {
  const data = rangeOf(before);
  const distances = after.values.map((rate) => Math.max(data.p1 - rate, rate - data.p99));
  const outside = after.shares.map((share, n) => (distances[n] > TOLERANCE ? share : 0));
  const share = Math.min(1, sum(outside));
  return {
    data,
    reform: rangeOf(after),
    share_outside: share,
    mean_distance: share > 0 ? sum(outside.map((own, n) => own * distances[n])) / share : 0,
  };
}

/** The comparison, or why there is none. Marginal rates are on a rise in earnings of 1% of their mean. */
export async function extrapolationOf(
  { simulator, totals }: Baseline,
  system: TaxSystem,
): Promise<Extrapolation | string> {
  const step = (0.01 * Math.abs(totals.sums.earnings)) / totals.sums.households || 1;
  try {
    const { before, after } = await runPass(simulator, {
      before: query(observedTaxRates, { policy: IN_FORCE, step }),
      after: query(observedTaxRates, { policy: policyOf(system), step }),
    });
    if (before.distribution("marginal").values.length === 0) return "No worker who chooses has earnings.";
    const compare = (kind: string): RateComparison => compareRates(before.distribution(kind), after.distribution(kind));
    return { marginal: compare("marginal"), participation: compare("participation") };
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof MemoryError) throw error;
    return error.faults[0];
  }
}
