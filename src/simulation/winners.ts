// Who gains and who moves, from draws.

import { choosers } from "../budget/budget.js";
import { GOLDEN } from "../numerics/golden.js";
import { sum, weightedMean } from "../numerics/statistics.js";
import { acrossCell, type Band, bandOf, hoursBands } from "./bands.js";
import { distributionOf, quantileOf } from "./distribution.js";
import { DECILES } from "./groups.js";
import { type Inequality, inequalityOf } from "./inequality.js";
import { byDraw, decilesOf, disposableIncomes, type Lives, meansOfLives, type Panel } from "./lives.js";
import { byWorker, ratio } from "./outcomes.js";
import type { FullMeans, Spread } from "./regime.js";

/** The same households under the baseline and under the reform. */
export interface Profile {
  readonly share: number;
  readonly equivalent_variation: number;
  /** The mean gross wage of those who work under the baseline. */
  readonly wages: Readonly<Record<string, number | null>>;
  readonly baseline: FullMeans;
  readonly reform: FullMeans;
}

/** Those whose drawn baseline income is in one decile. */
export interface DecileFlow {
  /** The share that ends in each decile of the reform's distribution. */
  readonly to: readonly number[];
  readonly winners: number | null;
  readonly losers: number | null;
  readonly mean_gain: number | null;
  readonly mean_loss: number | null;
}

export interface Transitions {
  readonly bands: readonly Band[];
  /** Shares of all households: the row is the band under the baseline, the column that under the reform. */
  readonly shares: readonly (readonly number[])[];
}

export interface Incidence {
  /** Of the equivalent variation, at 10%, 25%, 50%, 75% and 90%. */
  readonly quantiles: Readonly<Record<string, number>>;
  /** Of the winners' gains, and of the losers' losses. */
  readonly inequality: { readonly winners: Inequality; readonly losers: Inequality };
  /** Null where nobody is in the group. `poorest` and `richest` are the outer deciles of drawn baseline income. */
  readonly profiles: Readonly<Record<"winners" | "losers" | "poorest" | "richest", Profile | null>>;
  readonly mobility: readonly DecileFlow[];
  readonly transitions: Readonly<Record<string, Transitions>>;
}

/** A gain or loss below a millionth of mean income is rounding. */
export const leastGain = (consumption: number): number => 1e-6 * Math.abs(consumption);

/** Each household's share of draws with a gain above `least`; with `sign` -1, with a loss. */
export function chancesOf({ count }: Panel, gains: Float64Array, least: number, sign: 1 | -1): Float64Array {
  const times = new Float64Array(gains.length / count);
  for (let j = 0; j < gains.length; j++) if (sign * gains[j] > least) times[Math.floor(j / count)]++;
  return times.map((own) => own / count);
}

/** The standard error of the mean of `chances` that comes from drawing, and from taking only some households. */
export function drawingError({ baseline, count }: Panel, chances: Float64Array, isSubsample: boolean): number {
  const { weights } = baseline.sample;
  const mean = weightedMean(chances, weights);
  const variances = chances.map((p) => (isSubsample ? (p - mean) ** 2 : (p * (1 - p)) / (count - 1)));
  return Math.sqrt(sum(variances.map((variance, i) => variance * weights[i] ** 2))) / sum(weights);
}

export function meanOrNull(values: Float64Array, weights: Float64Array): number | null {
  return sum(weights) > 0 ? weightedMean(values, weights) : null;
}

export interface Comparison {
  readonly before: Lives;
  readonly after: Lives;
  readonly gains: Float64Array;
  readonly least: number;
  readonly scales?: Float64Array;
  /** The baseline's, from which the bands of hours are chosen unless `edges` gives them. */
  readonly spread: Spread;
  readonly edges?: readonly number[];
}

function transitionsOf(w: number, weights: Float64Array, { before, after, spread, edges }: Comparison): Transitions {
  const bands = hoursBands(spread.hours[w], 6, edges);
  const shares = bands.map(() => bands.map(() => 0));
  const total = sum(weights);
  for (let j = 0; j < weights.length; j++) {
    const bandIn = ({ hours }: Lives): number =>
      bandOf(bands, acrossCell(spread.hours[w], hours[w][j], (j * GOLDEN) % 1));
    shares[bandIn(before)][bandIn(after)] += weights[j] / total;
  }
  return { bands, shares };
}

export function incidenceOf(panel: Panel, comparison: Comparison): Incidence {
  const { baseline } = panel;
  const { before, after, gains, least, scales } = comparison;
  const weights = byDraw(panel, baseline.sample.weights);
  const among = (base: Float64Array, test: (j: number) => boolean): Float64Array =>
    base.map((weight, j) => (test(j) ? weight : 0));
  const winning = (base: Float64Array): Float64Array => among(base, (j) => gains[j] > least);
  const losing = (base: Float64Array): Float64Array => among(base, (j) => gains[j] < -least);
  const [from, to] = [before, after].map((lives) => decilesOf(disposableIncomes(panel, lives, scales), weights));
  const deciles = DECILES.map((_, d) => among(weights, (j) => from[j] === d));

  function profileOf(own: Float64Array): Profile | null {
    if (sum(own) === 0) return null;
    const wageOf = (w: number): number | null =>
      meanOrNull(
        before.workerEarnings[w].map((earnings, j) => earnings / (before.hours[w][j] || 1)),
        among(own, (j) => before.hours[w][j] > 0),
      );
    return {
      share: sum(own) / sum(weights),
      equivalent_variation: weightedMean(gains, own),
      wages: byWorker(baseline, wageOf),
      baseline: meansOfLives(panel, before, own),
      reform: meansOfLives(panel, after, own),
    };
  }

  function flowOf(own: Float64Array): DecileFlow {
    const total = sum(own);
    const ends = DECILES.map(() => 0);
    for (let j = 0; j < own.length; j++) ends[to[j]] += own[j];
    const [winners, losers] = [winning(own), losing(own)];
    return {
      to: ends.map((weight) => ratio(weight, total) ?? 0),
      winners: ratio(sum(winners), total),
      losers: ratio(sum(losers), total),
      mean_gain: meanOrNull(gains, winners),
      mean_loss: meanOrNull(gains, losers),
    };
  }

  const all = distributionOf(gains, weights);
  const sizes = gains.map(Math.abs);
  return {
    quantiles: Object.fromEntries([10, 25, 50, 75, 90].map((n) => [`p${n}`, quantileOf(all, n / 100)])),
    inequality: {
      winners: inequalityOf(distributionOf(sizes, winning(weights))),
      losers: inequalityOf(distributionOf(sizes, losing(weights))),
    },
    profiles: {
      winners: profileOf(winning(weights)),
      losers: profileOf(losing(weights)),
      poorest: profileOf(deciles[0]),
      richest: profileOf(deciles[9]),
    },
    mobility: deciles.map(flowOf),
    transitions: Object.fromEntries(
      choosers(baseline).map((worker) => [
        worker.name,
        transitionsOf(baseline.workers.indexOf(worker), weights, comparison),
      ]),
    ),
  };
}
