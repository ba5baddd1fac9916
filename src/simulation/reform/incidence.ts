// Who gains and who moves, from draws.
import { GOLDEN } from "../../numerics/golden.js";
import { ascendingOrder, sum, weightedMean } from "../../numerics/statistics.js";
import { acrossCell, type Band, bandOf, hoursBands, isPoints } from "../distribution/bands.js";
import { type Distribution, distributionOf, quantileOf } from "../distribution/distribution.js";
import { type Inequality, inequalityOf } from "../distribution/inequality.js";
import { mapValues, ratio } from "../means.js";
import type { DrawnOutcomes } from "../measures/drawn-outcomes.js";
import { DECILES } from "../population/groups.js";
import type { FullMeans } from "../regime.js";
import type { TasteDraws } from "./taste-draws.js";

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

export interface IncidenceSettings {
  /** The least gain or loss that counts. */
  readonly least: number;
  /** The baseline's hours, from which the bands are chosen unless `edges` gives them. */
  hoursOf(worker: string): Distribution;
  readonly edges?: readonly number[];
  readonly isCalibrated: boolean;
}

/** The weighted mean of the values that are not NaN. */
function meanOrNull(values: Float64Array, weights: Float64Array): number | null {
  let total = 0;
  let weight = 0;
  for (let j = 0; j < values.length; j++) {
    if (Number.isNaN(values[j])) continue;
    total += weights[j] * values[j];
    weight += weights[j];
  }
  return ratio(total, weight);
}

function drawnMeans(drawn: DrawnOutcomes, weights: Float64Array): FullMeans {
  const byWorker = (columns: DrawnOutcomes["hours"]): Record<string, number> =>
    Object.fromEntries(
      Object.entries(mapValues(columns, (values) => meanOrNull(values, weights))).filter(([, mean]) => mean !== null),
    ) as Record<string, number>;
  const [earnings, net_tax, consumption] = [drawn.earnings, drawn.netTax, drawn.consumption].map((values) =>
    weightedMean(values, weights),
  );
  return {
    hours: byWorker(drawn.hours),
    participation: byWorker(mapValues(drawn.hours, (hours) => hours.map(Math.sign))),
    earnings,
    net_tax,
    consumption,
    worker_earnings: byWorker(drawn.workerEarnings),
    gross_income: consumption + net_tax,
  };
}

/** Each draw's decile, from 0, by the middle of its weight. Ties keep their order, so that no change moves nobody. */
function drawnDeciles({ persons, scales }: TasteDraws, { consumption }: DrawnOutcomes): Uint8Array {
  const deciles = new Uint8Array(persons.length);
  const total = sum(persons);
  let below = 0;
  for (const j of ascendingOrder(scales ? consumption.map((income, n) => income / scales[n]) : consumption)) {
    deciles[j] = Math.min(9, Math.floor((10 * (below + persons[j] / 2)) / total));
    below += persons[j];
  }
  return deciles;
}

function transitionsOf(
  [before, after]: readonly Float64Array[],
  weights: Float64Array,
  starts: readonly number[],
  predicted: Distribution,
  { edges, isCalibrated }: IncidenceSettings,
): Transitions {
  const bands = hoursBands(predicted, 6, edges);
  const shares = bands.map(() => bands.map(() => 0));
  const total = sum(weights);
  for (let s = 0; s + 1 < starts.length; s++) {
    const [from, to] = [starts[s], starts[s + 1]];
    // Observed hours and offered points are exact. Only a quadrature node stands for the hours around it.
    const isExact = isCalibrated || isPoints(distributionOf(before.subarray(from, to), weights.subarray(from, to)));
    const bandIn = (hours: Float64Array, j: number): number =>
      bandOf(bands, isExact ? hours[j] : acrossCell(predicted, hours[j], (j * GOLDEN) % 1));
    for (let j = from; j < to; j++) {
      if (weights[j] > 0) shares[bandIn(before, j)][bandIn(after, j)] += weights[j] / total;
    }
  }
  return { bands, shares };
}

export function incidenceOf(draws: TasteDraws, after: DrawnOutcomes, settings: IncidenceSettings): Incidence {
  const { least, hoursOf } = settings;
  const { weights } = draws;
  const [before] = draws.outcomes;
  const { gains } = after;
  const among = (base: Float64Array, test: (j: number) => boolean): Float64Array => {
    const own = new Float64Array(base.length);
    for (let j = 0; j < base.length; j++) if (base[j] > 0 && test(j)) own[j] = base[j];
    return own;
  };
  const winning = (base: Float64Array): Float64Array => among(base, (j) => gains[j] > least);
  const losing = (base: Float64Array): Float64Array => among(base, (j) => gains[j] < -least);
  const [from, to] = [drawnDeciles(draws, before), drawnDeciles(draws, after)];
  const deciles = DECILES.map((_, d) => among(weights, (j) => from[j] === d));
  const wages = mapValues(before.hours, (hours, name) =>
    hours.map((worked, j) => (worked > 0 ? before.workerEarnings[name][j] / worked : Number.NaN)),
  );

  function profileOf(own: Float64Array): Profile | null {
    if (sum(own) === 0) return null;
    return {
      share: sum(own) / sum(weights),
      equivalent_variation: weightedMean(gains, own),
      wages: mapValues(wages, (values) => meanOrNull(values, own)),
      baseline: drawnMeans(before, own),
      reform: drawnMeans(after, own),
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
    transitions: mapValues(draws.choosing, (own, name) =>
      transitionsOf([before.hours[name], after.hours[name]], own, draws.starts, hoursOf(name), settings),
    ),
  };
}
