// How the first-order estimates move with the bandwidth, which the data do not choose.
import { type ModelEstimate, maximizeLikelihood } from "../../estimation/maximum-likelihood.js";
import type { Parameter } from "../../estimation/parameters.js";
import { type Problem, pointAt } from "../../estimation/problem.js";
import { listSome } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { startsOf } from "./parameters.js";

/** One fit of the table, as it is saved. Without a trustworthy estimate, all but the bandwidth is null. */
export interface BandwidthFit {
  readonly smoothing: number;
  readonly log_likelihood: number | null;
  readonly workers_off_optimum: number | null;
  /** The parameters that are not fixed, by name. */
  readonly estimates: Readonly<Record<string, number>> | null;
}

const MULTIPLES = [0.25, 0.5, 1, 2, 4];

function refit(problem: Problem): ModelEstimate | undefined {
  try {
    const isDefined = pointAt(problem, startsOf(problem.parameters)).value > -Infinity;
    return isDefined ? maximizeLikelihood(problem, { maxIterations: 500 }) : undefined;
  } finally {
    problem.likelihood.close();
  }
}

export function bandwidthFits(
  bandwidth: number,
  parameters: readonly Parameter[],
  own: ModelEstimate,
  problemAt: (bandwidth: number) => Problem,
  countOffOptimum: (bandwidth: number, theta: Vector) => number,
): BandwidthFit[] {
  return MULTIPLES.map((multiple) => {
    const smoothing = multiple * bandwidth;
    const found = multiple === 1 ? own : refit(problemAt(smoothing));
    if (found?.verdict !== "converged")
      return { smoothing, log_likelihood: null, workers_off_optimum: null, estimates: null };
    return {
      smoothing,
      log_likelihood: found.logLikelihood,
      workers_off_optimum: countOffOptimum(smoothing, found.theta),
      estimates: Object.fromEntries(
        parameters.flatMap(({ name, fixed }, k) => (fixed ? [] : [[name, found.theta[k]]])),
      ),
    };
  });
}

/** A warning if halving or doubling the bandwidth takes an estimate more than two standard errors away. */
export function explainSensitivity(
  fits: readonly BandwidthFit[],
  parameters: readonly Parameter[],
  { theta, covariance }: ModelEstimate,
): string[] {
  const near = fits.filter((_, n) => MULTIPLES[n] === 0.5 || MULTIPLES[n] === 2);
  const moved = parameters.filter(({ name }, k) => {
    const error = Math.sqrt(covariance?.[k][k] ?? 0);
    return error > 0 && near.some(({ estimates }) => estimates && Math.abs(estimates[name] - theta[k]) > 2 * error);
  });
  if (moved.length === 0) return [];
  return [
    `The bandwidth matters: halving or doubling it moves ${listSome(moved.map(({ name }) => name))} by more than two standard errors, which do not allow for that. Report the sensitivity, or use "likelihood: binned", which needs no smoothing.`,
  ];
}
