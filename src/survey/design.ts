// Groups of rows, and the weights, clusters and strata of a sample.
import type { Node } from "../formula/graph.js";
import { faultAt, type Placed } from "../input/place.js";
import { sum } from "../numerics/statistics.js";
import { type Design, positionsWhere, rowsOf, type Sample, valuesIn } from "./sample.js";

export interface DesignFormulas {
  readonly weight?: Placed<Node>;
  readonly cluster?: Placed<Node>;
  readonly strata?: Placed<Node>;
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

export function scaledToMeanOne(weights: Float64Array): Float64Array {
  const mean = sum(weights) / weights.length;
  return weights.map((weight) => weight / mean);
}

export function designOf(
  name: string,
  layout: Layout,
  { weight, cluster, strata }: DesignFormulas,
): Design & { meanWeight: number } {
  const given = weight ? householdValues(name, layout, weight) : new Float64Array(layout.households).fill(1);
  const [weights, meanWeight] = [scaledToMeanOne(given), sum(given) / given.length];
  const [byCluster, byStratum] = [cluster, strata].map(
    (formula) => formula && numberKeys(householdValues(name, layout, formula)),
  );
  if (!byCluster || !byStratum) return { weights, meanWeight, clusters: byCluster?.codes, strata: byStratum?.codes };
  // Surveys often number their clusters afresh in each stratum.
  const nested = Float64Array.from(byCluster.codes, (code, i) => code * byStratum.distinct + byStratum.codes[i]);
  return { weights, meanWeight, clusters: numberKeys(nested).codes, strata: byStratum.codes };
}
