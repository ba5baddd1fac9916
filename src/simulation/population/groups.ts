import type { Labels } from "../../formula/bind.js";
import { ascendingOrder, sum } from "../../numerics/statistics.js";
import { gather } from "../../survey/sample.js";

/**
 * Households fall into cells. Cell g is wholly in group g. Further cells hold the households that lie on a boundary
 * between quantiles, and are split.
 */
export interface Grouping {
  readonly by: string;
  readonly labels: readonly string[];
  /** By position in the population, in shared memory. */
  readonly cells: Uint8Array;
  /** By cell, its share in each group. */
  readonly shares: readonly (readonly number[])[];
}

export const DECILES: readonly string[] = Array.from({ length: 10 }, (_, n) => `${n + 1}`);
const QUINTILES: readonly string[] = [1, 2, 3, 4, 5].map((n) => `quintile ${n}`);

const newCells = (households: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(households));
const wholeCells = (labels: readonly string[]): number[][] =>
  labels.map((_, cell) => labels.map((_label, group) => Number(group === cell)));

function withMissing(labels: readonly string[], values: Float64Array, weights: Float64Array): readonly string[] {
  return values.some((value, i) => Number.isNaN(value) && weights[i] > 0) ? [...labels, "missing"] : labels;
}

/**
 * Groups that hold exact shares of the weight, between the given cuts. Households with the same value rank together,
 * and where they straddle a cut each is split in the same proportion. So the order of rows does not matter, and a weight
 * of 3 is the same as three rows.
 */
export function quantileGroups(
  by: string,
  values: Float64Array,
  weights: Float64Array,
  names: readonly string[] = QUINTILES,
  cuts: readonly number[] = names.map((_, n) => (n + 1) / names.length),
): Grouping {
  const order = ascendingOrder(values);
  const sorted = gather(values, order);
  const known = gather(weights, order);
  let count = order.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  const total = sum(known.subarray(0, count));
  const labels = withMissing(total > 0 ? names : [], sorted.subarray(count), known.subarray(count));
  const cells = newCells(values.length).fill(labels.length - 1);
  const shares = wholeCells(labels);
  for (let first = 0, end = 0, low = 0, group = 0; first < count && total > 0; first = end) {
    let width = 0;
    for (; end < count && sorted[end] === sorted[first]; end++) width += known[end] / total;
    const slack = 1e-9 * width;
    while (group + 1 < cuts.length && cuts[group] <= low + slack) group++;
    let cell = group;
    if (group + 1 < cuts.length && low + width > cuts[group] + slack) {
      const overlap = (g: number): number => Math.min(low + width, cuts[g]) - Math.max(low, cuts[g - 1] ?? 0);
      cell = shares.push(labels.map((_, g) => (overlap(g) > slack ? overlap(g) / width : 0))) - 1;
    }
    for (let n = first; n < end; n++) cells[order[n]] = cell;
    low += width;
  }
  return { by, labels, cells, shares };
}

const MOST_NUMBERS = 20;
export const MOST_CATEGORIES = 100;

function distinctValues(values: Float64Array, weights: Float64Array, most: number): number[] {
  const distinct = new Set<number>();
  for (let i = 0; i < values.length && distinct.size <= most; i++) {
    if (weights[i] > 0 && !Number.isNaN(values[i])) distinct.add(values[i]);
  }
  return [...distinct].sort((a, b) => a - b);
}

/** One group for each value, or quintiles of a number with more than 20 values. Undefined if labels are too many. */
export function valueGroups(
  by: string,
  values: Float64Array,
  weights: Float64Array,
  valueLabels: Labels,
  isText: boolean,
): Grouping | undefined {
  const names = new Map(valueLabels.map(([label, code]) => [code, label]));
  const distinct = distinctValues(values, weights, Math.max(MOST_CATEGORIES, names.size));
  if (distinct.length > MOST_NUMBERS && !distinct.every((value) => names.has(value)))
    return quantileGroups(by, values, weights);
  if (distinct.length > MOST_CATEGORIES) return undefined;
  const labelOf = (value: number): string => names.get(value) ?? String(Number(value.toPrecision(12)));
  if (isText) distinct.sort((a, b) => labelOf(a).localeCompare(labelOf(b), "en"));
  const labels = withMissing(distinct.map(labelOf), values, weights);
  const cellOf = new Map(distinct.map((value, cell) => [value, cell]));
  const cells = newCells(values.length);
  for (let i = 0; i < values.length; i++) cells[i] = cellOf.get(values[i]) ?? labels.length - 1;
  return { by, labels, cells, shares: wholeCells(labels) };
}

/** Σ weight · value in each group, over the households at `positions`. Without values, the weight itself. */
export function sumByGroup(
  { cells, shares, labels }: Grouping,
  positions: Int32Array,
  weights: Float64Array,
  values?: Float64Array,
): Float64Array {
  const byCell = new Float64Array(shares.length);
  for (let i = 0; i < positions.length; i++)
    byCell[cells[positions[i]]] += values ? weights[i] * values[i] : weights[i];
  const byGroup = byCell.slice(0, labels.length);
  for (let cell = labels.length; cell < shares.length; cell++) {
    for (let g = 0; g < labels.length; g++) byGroup[g] += shares[cell][g] * byCell[cell];
  }
  return byGroup;
}

/** The group that holds most of the household at a position. */
export function mainGroupOf({ cells, shares }: Grouping, position: number): number {
  const own = shares[cells[position]];
  return own.indexOf(Math.max(...own));
}
