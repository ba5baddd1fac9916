// A local search without derivatives, within bounds and under conditions.
//
// It is implicit filtering (Kelley, 2011) with quadratic models. Each round evaluates a stencil around the best point,
// and then the maximum of the quadratics through it. The stencil shrinks when neither gets far. So the search converges
// quickly where the objective is smooth, and steps over the small kinks that thresholds put in it.

import type { Vector } from "../../numerics/linear-algebra.js";
import { sum } from "../../numerics/statistics.js";
import { maximizeQuadratic, quadraticAt, variationOf } from "./quadratic.js";
import { boxAround, type PointFunction, quadraticsOf, roundedInto, type Stencil, stencilAround } from "./stencil.js";

export type Bounds = readonly [lower: number, upper: number];

export interface SearchPoint {
  readonly point: Vector;
  /** The objective, and then each condition's slack, which must not be below zero. */
  readonly values: Vector;
}

export interface SearchProblem {
  /** It is asked about some points more than once. */
  readonly evaluate: PointFunction;
  readonly bounds: readonly Bounds[];
}

/** Radii are shares of the bounds' width. */
export interface SearchSettings {
  readonly firstRadius: number;
  readonly lastRadius: number;
  /** Ends the search early. */
  isDone?(reached: SearchPoint): boolean;
}

export interface SearchResult extends SearchPoint {
  readonly converged: boolean;
  /** By coordinate: whether an infeasible point lies within the last stencil. */
  readonly blocked: readonly boolean[];
}

const MOST_ROUNDS = 60;
const LARGEST_RADIUS = 1 / 4;
/** How many radii a step may go. */
const REACH = 4;
/** A rise in the objective of less than this is rounding. */
const LEAST_RISE = 1e-7;

export function violationOf({ values }: SearchPoint): number {
  return sum(values.slice(1).map((slack) => Math.max(0, -slack)));
}

/** Sorts the better first: by how little the conditions fail, and then by the objective. */
export function byMerit(a: SearchPoint, b: SearchPoint): number {
  const rise = b.values[0] - a.values[0];
  return violationOf(a) - violationOf(b) || (Math.abs(rise) > LEAST_RISE ? rise : 0);
}

/** The largest difference in any coordinate, as a share of its bounds' width. */
export function distanceIn(bounds: readonly Bounds[], a: Vector, b: Vector): number {
  return Math.max(...bounds.map(([lower, upper], k) => Math.abs(a[k] - b[k]) / (upper - lower)));
}

/** Tries the models' maximum. If a condition fails there, its model is lowered by the miss, and the maximum tried again. */
async function modelSteps(
  { evaluate, bounds }: SearchProblem,
  stencil: Stencil,
  reach: number,
): Promise<SearchPoint[]> {
  const [centre] = stencil.points;
  const [objective, ...slacks] = quadraticsOf(stencil);
  const box = boxAround(stencil, bounds, reach);
  const tried: SearchPoint[] = [];
  let limits = slacks;
  for (let attempt = 0; attempt < 3; attempt++) {
    const s = maximizeQuadratic(objective, limits, box);
    const point = roundedInto(
      bounds,
      centre.map((value, k) => value + s[k] * stencil.radii[k]),
    );
    const values = await evaluate(point);
    if (!values) break;
    tried.push({ point, values });
    if (violationOf({ point, values }) === 0) break;
    limits = limits.map((limit, c) => {
      const miss = quadraticAt(limit, s) - values[c + 1];
      if (values[c + 1] >= 0 || miss <= 0) return limit;
      return { ...limit, value: limit.value - 1.2 * miss - 1e-3 * variationOf(limit) };
    });
  }
  return tried;
}

/** `start` must be feasible, though it may fail the conditions. */
export async function searchLocally(
  problem: SearchProblem,
  start: Vector,
  settings: SearchSettings,
): Promise<SearchResult> {
  const { evaluate, bounds } = problem;
  let best: SearchPoint = { point: start, values: (await evaluate(start)) as Vector };
  let radius = settings.firstRadius;
  let blocked = bounds.map(() => false);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (radius < settings.lastRadius || settings.isDone?.(best)) return { ...best, converged: true, blocked };
    const radii = bounds.map(([lower, upper]) => radius * (upper - lower));
    const stencil = await stencilAround(evaluate, bounds, best.point, radii);
    blocked = stencil.blocked.map((sides) => sides.includes(true));
    const centre = best;
    const tried = await modelSteps(problem, stencil, REACH);
    const wentFar = !(tried[0] && distanceIn(bounds, tried[0].point, centre.point) <= radius);
    if (wentFar && !tried.some((own) => byMerit(own, centre) < 0))
      tried.push(...(await modelSteps(problem, stencil, 1)));
    for (const own of [...tried, ...stencil.points.map((point, p) => ({ point, values: stencil.values[p] }))]) {
      if (byMerit(own, best) < 0) best = own;
    }
    const moved = distanceIn(bounds, best.point, centre.point) / radius;
    if (moved < 0.9) radius /= 4;
    else if (moved > 0.9 * REACH) radius = Math.min(LARGEST_RADIUS, 2 * radius);
  }
  return { ...best, converged: false, blocked };
}
