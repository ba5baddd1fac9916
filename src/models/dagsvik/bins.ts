// The data of the binned likelihood, in memory that threads share.
import {
  dependsOnHours,
  requireMemoryForLines,
  SCHEDULE_PIECE_BYTES,
  type TaxSchedules,
  taxSchedules,
} from "../../budget/schedules.js";
import { ascendingOrder, sum } from "../../numerics/statistics.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { positionsWhere } from "../../survey/sample.js";
import type { DagsvikSample } from "./bound-spec.js";
import { hoursGrid } from "./line.js";
import { servesEveryWage } from "./line-builders.js";

/**
 * The log wages over which a non-worker's likelihood is summed: `centers[i] + n · step` for n from -WAGE_STEPS to
 * WAGE_STEPS. They stay put during the search, so that no budget need be traced again.
 */
export interface WageGrid {
  readonly centers: Float64Array;
  readonly step: number;
}

export const WAGE_STEPS = 12;

export interface BinnedData extends WageGrid, Omit<DagsvikSample, "budget" | "workerWeights" | "usualHours"> {
  /** Bin k holds the hours above edges[k], up to and including edges[k + 1]. The first edge is 0, and the last ∞. */
  readonly edges: Float64Array;
  readonly grid: Float64Array;
  /** The grid with a point on either side of each edge. */
  readonly straddlingGrid: Float64Array;
  readonly weights: Float64Array;
  readonly schedules: TaxSchedules;
  /**
   * Where the tax depends on the wage: the non-workers' schedules at each wage of the grid, and their places in them.
   */
  readonly byWage?: { readonly schedules: readonly TaxSchedules[]; readonly places: Float64Array };
}

/** The hours between bins of about equal weight. Each lies halfway between two observed values, so no heap is split. */
export function equalBins({ hours, workerWeights }: DagsvikSample, bins: number): number[] {
  const order = ascendingOrder(hours);
  const total = sum(workerWeights);
  const edges: number[] = [];
  let [below, passed] = [0, 0];
  for (let n = 0; n + 1 < order.length; n++) {
    below += workerWeights[order[n]];
    const [own, next] = [hours[order[n]], hours[order[n + 1]]];
    const reached = Math.floor((bins * below) / total + 1e-9);
    if (next <= own * (1 + 10 * STRADDLE) || !(reached > passed) || reached >= bins) continue;
    edges.push((own + next) / 2);
    passed = reached;
  }
  return edges;
}

/** Points this share of an edge to either side of it make the threshold between them g(edge). */
const STRADDLE = 1e-4;
/** Those who bunch at an edge, a rounding error above it, belong to the bin below. */
const SLACK = 1e-6;
const CELLS = 40;

function shared(values: ArrayLike<number>): Float64Array {
  const copy = sharedDoubles(values.length);
  copy.set(values);
  return copy;
}

function sharedSchedules(schedules: TaxSchedules, listed: readonly number[]): TaxSchedules {
  const starts = new Int32Array(new SharedArrayBuffer(4 * (listed.length + 1)));
  for (const [n, i] of listed.entries()) starts[n + 1] = starts[n] + schedules.starts[i + 1] - schedules.starts[i];
  const [from, atFrom, intercepts, rates] = (["from", "atFrom", "intercepts", "rates"] as const).map((key) => {
    const pieces = sharedDoubles(starts[listed.length]);
    for (const [n, i] of listed.entries())
      pieces.set(schedules[key].subarray(schedules.starts[i], schedules.starts[i + 1]), starts[n]);
    return pieces;
  });
  const [wages, otherIncome, errors] = (["wages", "otherIncome", "errors"] as const).map((key) =>
    shared(listed.map((i) => schedules[key][i])),
  );
  return { starts, from, atFrom, intercepts, rates, wages, otherIncome, errors };
}

function schedulesByWage(
  { budget, hours, maxHours }: DagsvikSample,
  { centers, step }: WageGrid,
  piecesEach: number,
): BinnedData["byWage"] {
  const notWorking = positionsWhere(hours.length, (i) => hours[i] === 0);
  const places = sharedDoubles(hours.length);
  for (const [n, i] of notWorking.entries()) places[i] = n;
  // A curve in earnings alone is slow to approximate, and what covers one wage covers the next few below it.
  const stride = dependsOnHours(budget) ? 1 : 4;
  const length = (2 * WAGE_STEPS) / stride + 1;
  requireMemoryForLines(length * notWorking.length, piecesEach, SCHEDULE_PIECE_BYTES);
  const traced = Array.from({ length }, (_, n) => {
    const wages = centers.map((center) => Math.exp(center + (n * stride - WAGE_STEPS) * step));
    return sharedSchedules(taxSchedules(budget, { maxHours, wages }), notWorking);
  });
  const schedules = Array.from({ length: 2 * WAGE_STEPS + 1 }, (_, n) => traced[Math.ceil(n / stride)]);
  return { schedules, places };
}

export function binnedData(
  households: DagsvikSample,
  schedules: TaxSchedules,
  between: readonly number[],
  wageGrid: WageGrid,
): BinnedData {
  const { budget, hours, maxHours } = households;
  const piecesEach = schedules.from.length / hours.length;
  requireMemoryForLines(hours.length, piecesEach, SCHEDULE_PIECE_BYTES);
  const grid = hoursGrid(households, CELLS);
  const straddles = between.flatMap((edge) => [edge * (1 - STRADDLE), edge * (1 + STRADDLE)]);
  return {
    edges: Float64Array.of(0, ...between.map((edge) => edge * (1 + SLACK)), Infinity),
    grid,
    straddlingGrid: Float64Array.of(...grid, ...straddles.filter((point) => point < maxHours)).sort(),
    maxHours,
    centers: shared(wageGrid.centers),
    step: wageGrid.step,
    hours: shared(hours),
    wages: shared(households.wages),
    weights: shared(budget.sample.weights),
    subsistence: shared(households.subsistence),
    wageColumns: households.wageColumns.map(shared),
    tasteColumns: households.tasteColumns.map(shared),
    schedules: sharedSchedules(schedules, Array.from(hours.keys())),
    byWage: servesEveryWage(budget, schedules) ? undefined : schedulesByWage(households, wageGrid, piecesEach),
  };
}
