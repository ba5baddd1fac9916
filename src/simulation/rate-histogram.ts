// The distribution of a tax rate over workers, from a histogram that is filled block by block.
import { sortedQuantile } from "../numerics/statistics.js";

/** The share of workers whose rate is at least `from` and below `to`. An open end is null. */
export interface RateBand {
  readonly from: number | null;
  readonly to: number | null;
  readonly share: number;
}

/** Rates are fractions, and workers are weighted. The figures are null for a group without workers. */
export interface RateDistribution {
  readonly mean: number | null;
  readonly p10: number | null;
  readonly p25: number | null;
  readonly median: number | null;
  readonly p75: number | null;
  readonly p90: number | null;
  readonly bands: readonly RateBand[];
}

/** Percentiles and bands see rates rounded to a hundredth of a percentage point. Means are exact. */
const BINS_IN_ONE = 10_000;
const BAND_EDGES = Array.from({ length: 11 }, (_, n) => n / 10);

export interface RateHistogram {
  weight: number;
  /** Σ weight · rate */
  total: number;
  /** The weight in each bin that has any. */
  readonly bins: Map<number, { weight: number }>;
}

export function emptyRateHistogram(): RateHistogram {
  return { weight: 0, total: 0, bins: new Map() };
}

function addToBin({ bins }: RateHistogram, bin: number, weight: number): void {
  const known = bins.get(bin);
  if (known) known.weight += weight;
  else bins.set(bin, { weight });
}

export function addRate(histogram: RateHistogram, rate: number, weight: number): void {
  histogram.weight += weight;
  histogram.total += weight * rate;
  addToBin(histogram, Math.round(rate * BINS_IN_ONE), weight);
}

/** The sum of the histograms, each times its share. */
export function mixRateHistograms(parts: readonly RateHistogram[], shares: readonly number[]): RateHistogram {
  const mixed = emptyRateHistogram();
  for (const [k, { weight, total, bins }] of parts.entries()) {
    if (shares[k] === 0) continue;
    mixed.weight += shares[k] * weight;
    mixed.total += shares[k] * total;
    for (const [bin, own] of bins) addToBin(mixed, bin, shares[k] * own.weight);
  }
  return mixed;
}

export function rateDistribution({ weight, total, bins }: RateHistogram): RateDistribution {
  const ascending = [...bins].sort(([a], [b]) => a - b);
  const rates = ascending.map(([bin]) => bin / BINS_IN_ONE);
  const weights = ascending.map(([, own]) => own.weight);
  const shares = new Float64Array(BAND_EDGES.length + 1);
  for (const [n, rate] of rates.entries())
    shares[BAND_EDGES.findLastIndex((edge) => edge <= rate) + 1] += weights[n] / weight;
  const [p10, p25, median, p75, p90] = [0.1, 0.25, 0.5, 0.75, 0.9].map((share) =>
    weight > 0 ? sortedQuantile(rates, weights, share) : null,
  );
  const bands = Array.from(shares, (share, n) => ({
    from: BAND_EDGES[n - 1] ?? null,
    to: BAND_EDGES[n] ?? null,
    share,
  }));
  return { mean: weight > 0 ? total / weight : null, p10, p25, median, p75, p90, bands };
}

/** The share of the weight whose rate is beyond ±`bound`, and the mean of the rest. */
export function trimmedRates({ weight, bins }: RateHistogram, bound: number): { trimmed: number; mean: number } {
  let [kept, total] = [0, 0];
  for (const [bin, own] of bins) {
    if (Math.abs(bin) > bound * BINS_IN_ONE) continue;
    kept += own.weight;
    total += (own.weight * bin) / BINS_IN_ONE;
  }
  return { trimmed: 1 - kept / weight, mean: total / kept };
}
