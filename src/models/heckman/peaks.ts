// Heckman's likelihood has one maximum for each ρ (Olsen 1982), but may have several along ρ.
import { concludeSearch, DEFAULT_ESTIMATION } from "../../estimation/maximum-likelihood.js";
import { clampTo } from "../../estimation/parameters.js";
import type { Point, Problem } from "../../estimation/problem.js";
import { search } from "../../estimation/search.js";
import type { Vector } from "../../numerics/linear-algebra.js";

const OUTWARD = [0.3, 0.55, 0.75, 0.9, 0.97, 0.995];
const ROUGHLY = { ...DEFAULT_ESTIMATION, maxIterations: 40 };

/** θ ends in ρ. */
export const rhoOf = (theta: Vector): number => theta[theta.length - 1];

const startOf = ({ parameters }: Problem): Vector => parameters.map(({ start }) => start);

/** The points of a grid in ρ at which the likelihood, maximized over all else, is higher than at the neighbours. */
function profilePeaks(problem: Problem): Point[] {
  const rho = problem.parameters[problem.parameters.length - 1];
  const held = { ...problem, parameters: problem.parameters.with(-1, { ...rho, fixed: true }) };
  const maximize = (from: Vector, at: number): Point => search(held, from.with(-1, clampTo(rho, at)), ROUGHLY).point;
  const middle = maximize(startOf(problem), 0);
  const [below, above] = [-1, 1].map((sign) => {
    const path = [middle];
    for (const at of OUTWARD) path.push(maximize(path[path.length - 1].theta, sign * at));
    return path.slice(1);
  });
  const profile = [...below.reverse(), middle, ...above];
  const valueAt = (i: number): number => profile[i]?.value ?? -Infinity;
  return profile.filter(({ value }, i) => value > valueAt(i - 1) && value >= valueAt(i + 1));
}

/** The profile's peaks, unless there is only the one that a search from the problem's own start reaches anyway. */
export function competingPeaks(problem: Problem): Vector[] {
  const peaks = profilePeaks(problem);
  const usual = search(problem, startOf(problem), ROUGHLY).point;
  return peaks.length > 1 || peaks[0]?.value > usual.value + 1e-6 ? peaks.map(({ theta }) => theta) : [];
}

/**
 * The distinct maxima that are reached from the problem's own start and from the peaks, the highest first. There are
 * none if the data cannot tell the parameters apart, which a search from the problem's own start will then show.
 */
export function maximaFrom(problem: Problem, peaks: readonly Vector[]): Point[] {
  const starts = [startOf(problem), ...peaks];
  const searches = starts.map((start) => search(problem, start, DEFAULT_ESTIMATION));
  const { verdict } = concludeSearch(problem, searches[0], DEFAULT_ESTIMATION);
  if (verdict !== "converged" && verdict !== "not_converged") return [];
  const maxima = searches.map(({ point }) => point).sort((a, b) => b.value - a.value);
  return maxima.filter(({ theta }, i) =>
    maxima.slice(0, i).every((maximum) => Math.abs(rhoOf(maximum.theta) - rhoOf(theta)) > 0.02),
  );
}
