// A budget line as a list of points: a grid of hours, and the line's own kinks and jumps, which are exact.

import { netTaxAt, pieceAt, type TaxSchedules } from "../../budget/schedules.js";
import { differsBeyondRounding } from "../../budget/segments.js";
import type { DagsvikSample } from "./bound-spec.js";
import { type BoxCoxPreferences, disutilityOfWork } from "./utility.js";

/** The least and the most hours of work, as shares of all the time there is. */
export const SHORTEST = 1e-5;
export const LONGEST = 1 - 1e-6;

/**
 * Rising hours between 0 and the most, half of them below 1.5 times the usual hours. The first is so near 0 that the
 * choice between it and not working is the first-order condition at 0.
 */
export function hoursGrid(
  { maxHours, usualHours }: Pick<DagsvikSample, "maxHours" | "usualHours">,
  cells: number,
): Float64Array {
  const middle = Math.min(Math.max(1.5 * (usualHours / maxHours), 0.01), 0.6);
  return Float64Array.from({ length: cells + 1 }, (_, k) => {
    const share = (k * middle) / (k * middle + (cells - k) * (1 - middle));
    return maxHours * Math.min(Math.max(share, SHORTEST), LONGEST);
  });
}

/** How far from a jump, as a share of its hours, the points on its two sides lie: more than any rounding error. */
const JUMP_OFFSET = 1e-9;
/** A grid point this close to a kink adds nothing but rounding error. */
const LEAST_SPACING = 1e-7;

/**
 * A buffer for one line at a time. Hours and consumption both rise from point to point: longer hours for no more money
 * are never chosen, and are left out.
 */
export class Line {
  length = 0;
  hours: Float64Array = new Float64Array(0);
  /** Consumption less subsistence. It may be negative. */
  surplus: Float64Array = new Float64Array(0);
  /** By point: 1 if the budget runs on to it from the point before, with no jump and nothing left out. */
  joined: Uint8Array = new Uint8Array(0);
  private isBroken = false;
  /** By point: its disutility if it is on the grid, else NaN until it is asked for. */
  private disutilities: Float64Array = new Float64Array(0);
  private gridDisutilities: Float64Array;

  constructor(
    readonly preferences: BoxCoxPreferences,
    public grid: Float64Array,
    /** Without kinks the line is cheaper, and still exact at jumps. */
    readonly hasKinks: boolean = true,
  ) {
    this.gridDisutilities = grid.map((hours) => disutilityOfWork(preferences, hours));
  }

  /** Takes over the grid of a line with the same preferences. */
  useGridOf({ grid, gridDisutilities }: Line): void {
    this.grid = grid;
    this.gridDisutilities = gridDisutilities;
  }

  disutility(k: number): number {
    if (Number.isNaN(this.disutilities[k])) this.disutilities[k] = disutilityOfWork(this.preferences, this.hours[k]);
    return this.disutilities[k];
  }

  /** Whether the net wage falls, or stays, across point k. */
  isConcaveAt(k: number): boolean {
    const { hours, surplus, joined } = this;
    const before = (surplus[k] - surplus[k - 1]) * (hours[k + 1] - hours[k]);
    const after = (surplus[k + 1] - surplus[k]) * (hours[k] - hours[k - 1]);
    return joined[k] === 1 && joined[k + 1] === 1 && after <= before * (1 + 1e-9);
  }

  /** Adds points at the hours of another line's kinks and jumps, so that neither line is better for its grid alone. */
  addPointsOf(other: Line): void {
    this.reserve(this.length + other.length);
    const { hours, surplus, joined, disutilities } = this;
    for (let j = other.length - 1, k = this.length - 1; j > 1; j--) {
      const added = other.hours[j];
      while (k > 0 && hours[k - 1] >= added) k--;
      if (!joined[k] || added > hours[k] * (1 - 1e-11) || added < hours[k - 1] * (1 + 1e-11)) continue;
      for (let m = this.length++; m > k; m--) {
        hours[m] = hours[m - 1];
        surplus[m] = surplus[m - 1];
        joined[m] = joined[m - 1];
        disutilities[m] = disutilities[m - 1];
      }
      surplus[k] += ((surplus[k] - surplus[k - 1]) * (added - hours[k])) / (hours[k] - hours[k - 1]);
      hours[k] = added;
      disutilities[k] = other.disutility(j);
    }
  }

  private add(hours: number, surplus: number, disutility: number): void {
    const k = this.length;
    if (k > 0 && surplus <= this.surplus[k - 1]) {
      this.isBroken = true;
      return;
    }
    this.hours[k] = hours;
    this.surplus[k] = surplus;
    this.joined[k] = k > 1 && !this.isBroken ? 1 : 0;
    this.isBroken = false;
    this.disutilities[k] = disutility;
    this.length++;
  }

  /** Makes room for so many points, and keeps those that there are. */
  private reserve(points: number): void {
    if (points <= this.hours.length) return;
    const larger = (values: ArrayLike<number>): Float64Array => {
      const copy = new Float64Array(2 * points);
      copy.set(values);
      return copy;
    };
    [this.hours, this.surplus, this.disutilities] = [this.hours, this.surplus, this.disutilities].map(larger);
    this.joined = Uint8Array.from(larger(this.joined));
  }

  /**
   * Becomes the line through the consumption without work, which is at `first`, and then at each of the grid's hours.
   */
  join(consumption: Float64Array, first: number, subsistence: number): void {
    const { grid, gridDisutilities } = this;
    this.reserve(grid.length + 1);
    this.length = 0;
    this.add(0, consumption[first] - subsistence, 0);
    for (let n = 0; n < grid.length; n++)
      this.add(grid[n], consumption[first + n + 1] - subsistence, gridDisutilities[n]);
  }

  /** Becomes the line of the schedules' i-th household at this gross wage. */
  trace(schedules: TaxSchedules, i: number, wage: number, subsistence: number): void {
    const { from, intercepts, rates } = schedules;
    const { grid, gridDisutilities } = this;
    const last = schedules.starts[i + 1] - 1;
    const income = schedules.otherIncome[i] - subsistence;
    this.reserve(grid.length + 1 + 2 * (last - schedules.starts[i]));
    this.length = 0;
    this.add(0, income - netTaxAt(schedules, i, 0), 0);
    let n = 0;
    for (let piece = pieceAt(schedules, i, wage * grid[0]); ; piece++) {
      const virtual = income - intercepts[piece];
      const netWage = wage * (1 - rates[piece]);
      const end = piece < last ? from[piece + 1] / wage : Infinity;
      for (; n < grid.length && grid[n] < end * (1 - LEAST_SPACING); n++)
        this.add(grid[n], virtual + netWage * grid[n], gridDisutilities[n]);
      if (n === grid.length) return;

      const earnings = from[piece + 1];
      const before = virtual + netWage * end;
      const after = income - intercepts[piece + 1] + (1 - rates[piece + 1]) * earnings;
      if (differsBeyondRounding(before, after, Math.abs(income) + Math.abs(intercepts[piece]) + earnings)) {
        this.add(end * (1 - JUMP_OFFSET), before, Number.NaN);
        this.isBroken = true;
        this.add(end * (1 + JUMP_OFFSET), after, Number.NaN);
      } else if (this.hasKinks) this.add(end, before, Number.NaN);
      else continue;
      while (n < grid.length && grid[n] <= end * (1 + LEAST_SPACING)) n++;
    }
  }
}
