// Most of a search's steps only find the neighbourhood of the maximum, which a part of a large sample shows as well.
import type { Vector } from "../numerics/linear-algebra.js";
import { identify } from "./identification.js";
import { indicesWhere, type Problem, pointAt } from "./problem.js";
import { type Search, type SearchOptions, search } from "./search.js";

const MOST_ITERATIONS = 200;

/** The search on the subsample, unless that leaves some parameter unidentified, as it may with a rare group. */
function searchOnSubsample(
  problem: Problem,
  start: Vector,
  { optimizer, maxIterations }: SearchOptions,
): Search | undefined {
  const likelihood = problem.likelihood.subsample;
  if (!likelihood || problem.parameters.every(({ fixed }) => fixed)) return undefined;
  const subsample = { ...problem, likelihood };
  const found = search(subsample, start, { optimizer, maxIterations: Math.min(maxIterations, MOST_ITERATIONS) });
  if (found.end === "limit") return undefined;
  if (found.inverseHessian) return found;
  const free = indicesWhere(problem.parameters, ({ fixed }) => !fixed);
  return identify(subsample, found.point, start, free).failures.length === 0 ? found : undefined;
}

/** Searches on the whole sample, from where its subsample's search ends if that is higher than the start. */
export function searchFromSubsample(problem: Problem, start: Vector, options: SearchOptions): Search {
  const first = searchOnSubsample(problem, start, options);
  // Newton's method on a concave likelihood needs no comparison, which would cost two passes.
  const isHigher = ({ point, inverseHessian }: Search): boolean =>
    inverseHessian !== undefined || pointAt(problem, point.theta).value > pointAt(problem, start).value;
  if (!first || !isHigher(first)) return search(problem, start, options);
  const rest = search(problem, first.point.theta, {
    ...options,
    maxIterations: options.maxIterations - first.iterations,
  });
  return { ...rest, start, iterations: first.iterations + rest.iterations };
}
