// Groups of rows, and the weights, clusters and strata of a sample.
import { constant, type Node } from "../formula/graph.js";
import { faultAt, type Placed } from "../input/place.js";
import { dot } from "../numerics/linear-algebra.js";
import { sum } from "../numerics/statistics.js";
import { type Design, everyRow, positionsWhere, rowsOf, type Sample, valuesByRun, valuesIn } from "./sample.js";

export interface DesignFormulas {
  readonly weight?: Placed<Node>;
  readonly frequency?: Placed<Node>;
  readonly cluster?: Placed<Node>;
  readonly strata?: Placed<Node>;
  /** Where one observation has several rows, what says whose they are: a person, or else a choice. */
  readonly observation?: Placed<Node>;
  readonly singleCluster?: Design["singleCluster"];
}

type Layout = Pick<Sample, "households" | "rows" | "starts">;

/** Numbers the distinct keys from 0, in the order in which they first appear. */
export function numberKeys(keys: ArrayLike<number>): { codes: Int32Array; distinct: number } {
  const known = new Map<number, number>();
  const codes = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    const code = i > 0 && keys[i] === keys[i - 1] ? codes[i - 1] : (known.get(keys[i]) ?? known.size);
    if (code === known.size) known.set(keys[i], code);
    codes[i] = code;
  }
  return { codes, distinct: known.size };
}

/** Brings the rows of each group together, wherever they stand in the file. */
export function groupRows(rows: Int32Array, keys: ArrayLike<number>): Required<Layout> {
  const { codes, distinct } = numberKeys(keys);
  const starts = new Int32Array(distinct + 1);
  for (const code of codes) starts[code + 1]++;
  for (let i = 0; i < distinct; i++) starts[i + 1] += starts[i];
  const next = starts.slice();
  const ordered = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) ordered[next[codes[i]]++] = rows[i];
  return { households: distinct, rows: ordered, starts };
}

/** A formula's one value for each household, which all the rows of a group must share. */
export function householdValues(name: string, layout: Layout, formula: Placed<Node>): Float64Array {
  const [values] = valuesIn(layout.rows, [formula.value]);
  const { starts, households } = layout;
  if (!starts) return values;
  const uneven = positionsWhere(households, (i) =>
    values.subarray(starts[i], starts[i + 1]).some((value) => value !== values[starts[i]]),
  );
  if (uneven.length === 0) return Float64Array.from({ length: households }, (_, i) => values[starts[i]]);
  throw faultAt(
    formula.place,
    `This differs within the groups that begin in ${rowsOf(layout, uneven)} of ${name}. Give all the rows of a group one value.`,
  );
}

export function scaledToSum(weights: Float64Array, total: number): Float64Array {
  const mean = sum(weights) / total;
  const scaled = new Float64Array(weights.length);
  for (let i = 0; i < scaled.length; i++) scaled[i] = weights[i] / mean;
  return scaled;
}

/** The N of an estimate: the households, each counted as often as its frequency says. */
export function countObservations({ weights, frequencies }: Design): number {
  return frequencies ? sum(frequencies) : weights.length;
}

/** The number of observations for which each test holds. */
export function countWhere({ rows, frequencies }: Sample, tests: readonly Node[]): number[] {
  return valuesIn(rows, tests).map((holds) => (frequencies ? dot(holds, frequencies) : sum(holds)));
}

/** By the value of `strata`, which is 1 in a survey that has none. */
export type StratumSizes = ReadonlyMap<number, number>;

/**
 * The number of sampling units that the whole survey has in each stratum. A row is part of the design unless its
 * weight, frequency, cluster or stratum is missing or invalid. One with a weight of zero is, as in R and Stata.
 */
export function stratumSizesIn(surveyRows: number, formulas: DesignFormulas): StratumSizes {
  const { weight, frequency, cluster, strata, observation } = formulas;
  const unit = cluster ?? observation;
  const tallies = new Map<number, { readonly key: number; size: number; readonly seen: Set<number> }>();
  const nodes = [weight, frequency, strata, unit].map((formula) => formula?.value ?? constant(1));
  for (const [, [weights, copies, keys, units]] of valuesByRun(everyRow(surveyRows), nodes)) {
    let tally = tallies.get(keys[0]);
    for (let i = 0; i < weights.length; i++) {
      if (!(weights[i] >= 0 && copies[i] > 0 && Number.isFinite(copies[i] + units[i]))) continue;
      if (tally?.key !== keys[i]) {
        tally = tallies.get(keys[i]) ?? { key: keys[i], size: 0, seen: new Set() };
        tallies.set(keys[i], tally);
      }
      if (unit && tally.seen.has(units[i])) continue;
      if (unit) tally.seen.add(units[i]);
      tally.size += cluster ? 1 : copies[i];
    }
  }
  return new Map([...tallies].map(([key, { size }]) => [key, size]));
}

/** Surveys often number their clusters afresh in each stratum. */
function nestedClusters(clusters: Float64Array, strata?: Int32Array): Int32Array {
  const { codes, distinct } = numberKeys(clusters);
  return strata ? numberKeys(Float64Array.from(codes, (code, i) => strata[i] * distinct + code)).codes : codes;
}

/** The design of some of a survey's rows. Unless they are all of them, `surveySizes` gives the whole survey's strata. */
export function designOf(
  name: string,
  layout: Layout,
  formulas: DesignFormulas,
  surveySizes?: () => StratumSizes,
): Design & { meanWeight: number } {
  const { weight, frequency, cluster, strata, singleCluster } = formulas;
  const [given, frequencies, clusterKeys, stratumKeys] = [weight, frequency, cluster, strata].map(
    (formula) => formula && householdValues(name, layout, formula),
  );
  const each = given ?? new Float64Array(layout.households).fill(1);
  const totals = frequencies ? each.map((value, i) => value * frequencies[i]) : each;
  const observations = countObservations({ weights: totals, frequencies });
  const stratumCodes = stratumKeys && numberKeys(stratumKeys).codes;
  const sizes = weight || cluster || strata ? surveySizes?.() : undefined;
  return {
    weights: scaledToSum(totals, observations),
    meanWeight: sum(totals) / observations,
    frequencies,
    clusters: clusterKeys && nestedClusters(clusterKeys, stratumCodes),
    strata: stratumCodes,
    stratumSizes: sizes && Float64Array.from(new Set(stratumKeys ?? [1]), (key) => sizes.get(key) ?? 0),
    singleCluster,
  };
}
