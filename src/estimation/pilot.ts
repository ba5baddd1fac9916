// Most of a search's steps only find the neighbourhood of the top, which a part of a large sample shows as well.
import type { Vector } from "../numerics/linear-algebra.js";
import { identify } from "./identification.js";
import { indicesWhere, type Problem, pointAt } from "./problem.js";
import { type Search, type SearchOptions, search } from "./search.js";

const MOST_ITERATIONS = 200;

/** The pilot's search, unless it fails to pin down some parameter, as it may with a rare group. */
function pilotSearch(problem: Problem, start: Vector, { optimizer, maxIterations }: SearchOptions): Search | undefined {
  const likelihood = problem.likelihood.pilot;
  if (!likelihood || problem.parameters.every(({ fixed }) => fixed)) return undefined;
  const pilot = { ...problem, likelihood };
  const found = search(pilot, start, { optimizer, maxIterations: Math.min(maxIterations, MOST_ITERATIONS) });
  if (found.end === "limit") return undefined;
  const free = indicesWhere(problem.parameters, ({ fixed }) => !fixed);
  return identify(pilot, found.point, start, free).failures.length === 0 ? found : undefined;
}

/** Searches on the whole sample, from where its pilot's search ends if that is higher than the start. */
export function pilotedSearch(problem: Problem, start: Vector, options: SearchOptions): Search {
  const first = pilotSearch(problem, start, options);
  if (!first || !(pointAt(problem, first.point.theta).value > pointAt(problem, start).value))
    return search(problem, start, options);
  const rest = search(problem, first.point.theta, {
    ...options,
    maxIterations: options.maxIterations - first.iterations,
  });
  return { ...rest, start, iterations: first.iterations + rest.iterations };
}
