import type { Labels } from "../formula/bind.js";
import { ascendingOrder, sum } from "../numerics/statistics.js";
import { gather } from "../survey/sample.js";

/** Each household's share in a group is 0 or 1, except at the boundary between two quantiles. */
export interface Group {
  readonly label: string;
  readonly members: Float64Array;
}

export interface Grouping {
  readonly by: string;
  readonly groups: readonly Group[];
}

export const DECILES: readonly string[] = Array.from({ length: 10 }, (_, n) => `${n + 1}`);

function missingGroup(values: Float64Array): Group[] {
  const members = values.map((value) => Number(Number.isNaN(value)));
  return members.includes(1) ? [{ label: "missing", members }] : [];
}

/**
 * Groups that hold exact shares of the weight, between the given cuts. Households with the same value rank together,
 * and where they straddle a cut each is split in the same proportion. So the order of rows does not matter, and a weight
 * of 3 is the same as three rows.
 */
export function quantileGroups(
  values: Float64Array,
  weights: Float64Array,
  labels: readonly string[],
  cuts: readonly number[] = labels.map((_, n) => (n + 1) / labels.length),
): Group[] {
  const known = weights.map((weight, i) => (Number.isNaN(values[i]) ? 0 : weight));
  const order = ascendingOrder(values.map((value) => (Number.isNaN(value) ? Infinity : value))).filter(
    (i) => known[i] > 0,
  );
  const total = sum(known);
  const groups = labels.map((label) => ({ label, members: new Float64Array(values.length) }));
  for (let first = 0, end = 0, low = 0; first < order.length; first = end) {
    let width = 0;
    for (; end < order.length && values[order[end]] === values[order[first]]; end++) width += known[order[end]] / total;
    for (let g = 0; g < groups.length; g++) {
      const share = (Math.min(low + width, cuts[g]) - Math.max(low, g === 0 ? 0 : cuts[g - 1])) / width;
      for (let n = first; share > 1e-9 && n < end; n++) groups[g].members[order[n]] = share > 1 - 1e-9 ? 1 : share;
    }
    low += width;
  }
  return [...(order.length > 0 ? groups : []), ...missingGroup(values)];
}

export function quintileGroups(values: Float64Array, weights: Float64Array): Group[] {
  return quantileGroups(values, weights, ["quintile 1", "quintile 2", "quintile 3", "quintile 4", "quintile 5"]);
}

const MOST_NUMBERS = 20;
export const MOST_CATEGORIES = 100;

/** One group for each value, or quintiles of a number with more than 20 values. Undefined if labels are too many. */
export function valueGroups(
  values: Float64Array,
  weights: Float64Array,
  labels: Labels,
  isText: boolean,
): Group[] | undefined {
  const names = new Map(labels.map(([label, code]) => [code, label]));
  const distinct = [...new Set(values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  if (distinct.length > MOST_NUMBERS && !distinct.every((value) => names.has(value)))
    return quintileGroups(values, weights);
  if (distinct.length > MOST_CATEGORIES) return undefined;
  const groups = distinct.map((value) => ({
    label: names.get(value) ?? String(Number(value.toPrecision(12))),
    members: values.map((own) => Number(own === value)),
  }));
  if (isText) groups.sort((a, b) => a.label.localeCompare(b.label, "en"));
  return [...groups, ...missingGroup(values)];
}

export function weightsIn({ members }: Group, weights: Float64Array): Float64Array {
  return weights.map((weight, i) => weight * members[i]);
}

/** The same groups, among some of the households. */
export function groupsAmong({ by, groups }: Grouping, positions: Int32Array): Grouping {
  return { by, groups: groups.map(({ label, members }) => ({ label, members: gather(members, positions) })) };
}
