// The survey against the model's prediction, under the tax system that it was estimated under.
import { type Band, bandOf, bandsBetween, hoursBands, predictedShares, roundWidth } from "./distribution/bands.js";
import { type Distribution, quantileOf, shareBelow } from "./distribution/distribution.js";
import { type Means, meansOf, type OutcomeSums } from "./means.js";
import { HISTOGRAMS } from "./measures/distributions.js";
import type { Answer } from "./pass/pass.js";

/** Shares of households. */
export interface HistogramBar extends Band {
  readonly observed: number;
  readonly predicted: number;
}

export interface ModelFit {
  /** Incomes are what the tax system gives at the observed hours and wages. */
  readonly observed: Means;
  readonly predicted: Means;
  /** For each worker who chooses. The first bar is no work. */
  readonly hours: Readonly<Record<string, readonly HistogramBar[]>>;
  readonly disposable_income: readonly HistogramBar[];
}

const BARS = 16;

function incomeBars(observed: Distribution, predicted: Distribution): HistogramBar[] {
  const [low, high] = [0.01, 0.99].map((share) => quantileOf(predicted, share));
  const width = high > low ? roundWidth((high - low) / BARS) : 1;
  const first = Math.floor(low / width) + 1;
  const edges = Array.from({ length: Math.floor(high / width) - first + 1 }, (_, n) => (first + n) * width);
  return bandsBetween(edges).map((band) => {
    const share = (incomes: Distribution): number =>
      shareBelow(incomes, band.to ?? Infinity) - shareBelow(incomes, band.from ?? -Infinity);
    return { ...band, observed: share(observed), predicted: share(predicted) };
  });
}

type Side = Pick<Answer<OutcomeSums>, "sums" | "distribution">;

function hoursBars(observed: Distribution, predicted: Distribution): HistogramBar[] {
  const bands = hoursBands(predicted, BARS);
  const shares = bands.map(() => 0);
  for (const [n, hours] of observed.values.entries()) shares[bandOf(bands, hours)] += observed.shares[n];
  return predictedShares(predicted, bands).map((share, n) => ({ ...bands[n], observed: shares[n], predicted: share }));
}

export function modelFitOf(choosers: readonly string[], observed: Side, predicted: Side): ModelFit {
  const both = (name: string): [Distribution, Distribution] => [
    observed.distribution(name),
    predicted.distribution(name),
  ];
  return {
    observed: meansOf(observed.sums),
    predicted: meansOf(predicted.sums),
    hours: Object.fromEntries(choosers.map((name) => [name, hoursBars(...both(HISTOGRAMS.chosenHours(name)))])),
    disposable_income: incomeBars(...both(HISTOGRAMS.disposable)),
  };
}
