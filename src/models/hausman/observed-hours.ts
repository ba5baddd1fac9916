// From desired to observed hours: 0 if h* = 0, and otherwise max(0, h* + η) with η normal.
import type { TaxSchedules } from "../../budget/schedules.js";
import { GOLDEN } from "../../numerics/golden.js";
import { normalCdf, normalPdf } from "../../numerics/normal.js";

/** Hours with their probabilities. */
export interface HoursDistribution {
  readonly hours: number[];
  readonly probabilities: number[];
}

const TABLE_RANGE = 7;
const TABLE_STEPS = 64;
const POINTS = Float64Array.from(
  { length: 2 * TABLE_RANGE * TABLE_STEPS + 1 },
  (_, n) => n / TABLE_STEPS - TABLE_RANGE,
);
const CDF = POINTS.map(normalCdf);
const PDF = POINTS.map(normalPdf);

/** Φ(z) and φ(z) at the z of the last call of `lookUpNormal`. */
export const normalAt: Float64Array = new Float64Array(2);

/** By Taylor's series from the table, good to 1e-7. */
export function lookUpNormal(z: number): void {
  const n = ((Math.min(TABLE_RANGE, Math.max(-TABLE_RANGE, z)) + TABLE_RANGE) * TABLE_STEPS + 0.5) | 0;
  const near = POINTS[n];
  const d = Math.abs(z) < TABLE_RANGE ? z - near : 0;
  normalAt[0] = CDF[n] + PDF[n] * d * (1 - 0.5 * d * near);
  normalAt[1] = PDF[n] * (1 - d * (near - 0.5 * d * (near * near - 1)));
}

/** P(h > x) and E max(0, h - x)/σ at the x for which they were last computed. */
export const upperTail: Float64Array = new Float64Array(2);

/**
 * For h = h* + η the two are Σ p Φ(z) and Σ p (zΦ(z) + φ(z)), with z = (h* - x)/σ, by Taylor's series from a table,
 * good to 1e-10.
 */
function computeUpperTail({ hours, probabilities }: HoursDistribution, sigma: number, x: number): void {
  const perSigma = 1 / sigma;
  let probability = 0;
  let excess = 0;
  for (let m = 0; m < hours.length; m++) {
    const z = (hours[m] - x) * perSigma;
    if (hours[m] === 0 || z <= -TABLE_RANGE) continue;
    if (z >= TABLE_RANGE) {
      probability += probabilities[m];
      excess += probabilities[m] * z;
      continue;
    }
    const n = ((z + TABLE_RANGE) * TABLE_STEPS + 0.5) | 0;
    const near = POINTS[n];
    const d = z - near;
    const cdf = CDF[n] + PDF[n] * d * (1 - d * (0.5 * near - (d * (near * near - 1)) / 6));
    probability += probabilities[m] * cdf;
    excess += probabilities[m] * (z * CDF[n] + PDF[n] * (1 + 0.5 * d * d * (1 - (near * d) / 3)));
  }
  upperTail[0] = probability;
  upperTail[1] = excess;
}

/** The hours above zero at which household i's tax has a kink or a jump, in rising order. */
export function breaksOf({ starts, from, wages }: TaxSchedules, i: number): number[] {
  const breaks: number[] = [];
  for (let k = starts[i] + 1; k < starts[i + 1]; k++) if (from[k] > 0) breaks.push(from[k] / wages[i]);
  return breaks;
}

/**
 * Cells of hours. They end at the `breaks`, so that expected tax is exact. They also end at the multiples of `width`,
 * shifted by `offset` cells that differ by household, so that another tax or a histogram sees an even spread.
 */
export interface CellGrid {
  readonly breaks: readonly number[];
  readonly width: number;
  readonly offset: number;
}

/** The upper ends of the cells, with those of the even grid only between `least` and `most`. */
export function cellEnds({ breaks, width, offset }: CellGrid, least: number, most: number): number[] {
  const ends: number[] = [];
  let k = 0;
  for (let n = Math.max(0, Math.ceil(least / width - offset)); (n + offset) * width < most; n++) {
    const end = (n + offset) * width;
    while (k < breaks.length && breaks[k] < end) ends.push(breaks[k++]);
    ends.push(end);
  }
  while (k < breaks.length) ends.push(breaks[k++]);
  ends.push(Infinity);
  return ends;
}

/**
 * Adds hours above zero to `observed`, as cells that are each held at their mean, and returns their probability.
 * `tailAt` computes `upperTail`. Nearly all hours lie between `least` and `most`.
 */
export function addCells(
  observed: HoursDistribution,
  sigma: number,
  grid: CellGrid,
  least: number,
  most: number,
  tailAt: (hours: number) => void,
): number {
  tailAt(0);
  const working = upperTail[0];
  let from = 0;
  for (const to of cellEnds(grid, least, most)) {
    const probability = upperTail[0];
    const excess = upperTail[1];
    const isLast = to === Infinity || probability < 1e-9;
    if (isLast) upperTail[0] = upperTail[1] = 0;
    else tailAt(to);
    const share = probability - upperTail[0];
    if (share > 0) {
      const span = to - from;
      const mean = (sigma * (excess - upperTail[1]) - (isLast ? 0 : span * upperTail[0])) / share;
      observed.hours.push(from + Math.min(0.999999 * span, Math.max(1e-6 * Math.min(span, sigma), mean)));
      observed.probabilities.push(share);
    }
    if (isLast) break;
    from = to;
  }
  return working;
}

/** `addCells` for the hours that follow from desired ones with a normal error. */
export function addErrors(
  observed: HoursDistribution,
  desired: HoursDistribution,
  sigma: number,
  grid: CellGrid,
): number {
  let least = Infinity;
  let most = 0;
  for (const hours of desired.hours) {
    if (hours > 0) least = Math.min(least, hours);
    most = Math.max(most, hours);
  }
  if (most === 0) return 0;
  const tailAt = (hours: number): void => computeUpperTail(desired, sigma, hours);
  return addCells(observed, sigma, grid, least - 3 * sigma, most + 3 * sigma, tailAt);
}

/** The cells for the household in this row of the survey. */
export function cellGrid(breaks: readonly number[], width: number, row: number): CellGrid {
  return { breaks, width, offset: ((row + 1) * GOLDEN) % 1 };
}

export function withError(desired: number, error: number): number {
  return desired > 0 ? Math.max(0, desired + error) : 0;
}
