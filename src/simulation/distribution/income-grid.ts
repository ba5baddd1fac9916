// A coarse distribution of incomes that moves smoothly with the parameters, for the errors of Gini and poverty.
//
// Each job's weight is split between the two neighbouring points of a fixed grid, in the proportions that keep its
// mean. The points lie 3 to 6% apart. Derivatives of probabilities are split in the same way.
import { normalCdf } from "../../numerics/normal.js";
import { findRoot } from "../../numerics/roots.js";
import { sum } from "../../numerics/statistics.js";
import type { Distribution } from "./distribution.js";

const POINTS_PER_DOUBLING = 16;
/** The grid is even from 0 to one unit, and then has so many doublings, on each side of zero. */
const DOUBLINGS = 20;
const ZERO = POINTS_PER_DOUBLING * (DOUBLINGS + 1);
export const GRID_POINTS: number = 2 * ZERO + 1;

/** A power of two, so that the points above it are the same whatever it is. */
export function gridUnitFor(typicalIncome: number): number {
  return 2 ** (Math.floor(Math.log2(typicalIncome || 1)) - 6);
}

export interface GridPlaces {
  /** By job: the point at or below its income, and the share of its weight that goes to the next. */
  readonly points: Int32Array;
  readonly parts: Float64Array;
}

export function placesOnGrid(incomes: Float64Array, unit: number): GridPlaces {
  const [points, parts] = [new Int32Array(incomes.length), new Float64Array(incomes.length)];
  const perUnit = 1 / unit;
  for (let j = 0; j < incomes.length; j++) {
    const size = Math.abs(incomes[j] * perUnit);
    const doublings = size < 2 ? 0 : size >= 1 << (DOUBLINGS - 1) ? DOUBLINGS - 1 : 31 - Math.clz32(size);
    const distance = POINTS_PER_DOUBLING * (doublings + size / (1 << doublings));
    const place = incomes[j] < 0 ? ZERO - distance : ZERO + distance;
    const point = place <= 0 ? 0 : place >= GRID_POINTS - 2 ? GRID_POINTS - 2 : place | 0;
    points[j] = point;
    parts[j] = place - point;
  }
  return { points, parts };
}

const UNIT_POINTS = new Float64Array(GRID_POINTS).map((_, point) => {
  const distance = Math.abs(point - ZERO) / POINTS_PER_DOUBLING;
  const doublings = Math.max(0, Math.floor(distance) - 1);
  return Math.sign(point - ZERO) * (distance - doublings) * 2 ** doublings;
});

export function gridDistribution(weights: Float64Array, unit: number): Distribution {
  const total = sum(weights);
  return {
    values: UNIT_POINTS.filter((_, point) => weights[point] !== 0).map((value) => unit * value),
    shares: weights.filter((weight) => weight !== 0).map((weight) => weight / total),
  };
}

const BLUR = 0.05;

/**
 * The share below a limit that is blurred by 5% of itself. The sharp share moves in steps as each household crosses
 * the limit, and has no useful derivative.
 */
export function blurredShareBelow({ values, shares }: Distribution, limit: number, unit: number): number {
  const blur = Math.max(BLUR * Math.abs(limit), unit / POINTS_PER_DOUBLING);
  let share = 0;
  for (let n = 0; n < values.length; n++) {
    const z = (limit - values[n]) / blur;
    share += shares[n] * (z > 9 ? 1 : z < -9 ? 0 : normalCdf(z));
  }
  return share;
}

export function blurredMedian(distribution: Distribution, unit: number): number {
  const { values } = distribution;
  const excess = (limit: number): number => blurredShareBelow(distribution, limit, unit) - 0.5;
  const [a, b] = [values[0] - Math.abs(values[0]) - unit, 2 * Math.abs(values[values.length - 1]) + unit];
  return findRoot(excess, { a, b, atA: excess(a), atB: excess(b) });
}
