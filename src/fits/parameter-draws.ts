import type { Stages } from "../models/model.js";
import { cholesky, dot, submatrix, times, transpose, type Vector } from "../numerics/linear-algebra.js";
import { randomStream } from "../numerics/random.js";
import { sum } from "../numerics/statistics.js";
import { type Fit, thetaOf } from "./fit.js";

/** One value of all that was estimated. */
export interface ParameterDraw {
  readonly theta: Vector;
  readonly stages: Stages;
}

const MOST_REDRAWS = 10_000;

/** Turns normal draws so that their mean is exactly 0 and their covariance exactly I, which makes few go far. */
function standardized(draws: readonly Vector[]): readonly Vector[] {
  const columns = transpose(draws).map((column) => column.map((z) => z - sum(column) / column.length));
  const covariance = columns.map((a) => columns.map((b) => dot(a, b) / (draws.length - 1)));
  const factor = draws.length > columns.length + 1 && cholesky(covariance);
  if (!factor) return draws;
  return transpose(columns).map((draw) => {
    const solved: number[] = [];
    for (const [k, row] of factor.entries()) solved.push((draw[k] - dot(solved, row)) / row[k]);
    return solved;
  });
}

/** The replicates of a bootstrapped fit that can be trusted. Each has its own earlier stages. */
export function replicatesOf({ bootstrap, converged }: Fit): readonly ParameterDraw[] | undefined {
  return converged ? bootstrap?.replicates : undefined;
}

/**
 * Draws from the normal distribution of the estimates, cut off at the parameters' bounds. Fixed parameters, those on a
 * bound, and earlier stages stay as they are. There are none if the fit has no covariance.
 */
export function parameterDraws(fit: Fit, count: number, seed: number): ParameterDraw[] {
  const { covariance, parameters, stages } = fit;
  const free = [...parameters.keys()].filter((k) => covariance && covariance[k][k] > 0);
  if (!covariance || free.length === 0 || count === 0) return [];
  const errors = free.map((k) => Math.sqrt(covariance[k][k]));
  // Clustered errors with few clusters have a singular covariance, which the nudge lets through.
  const factor = cholesky(
    submatrix(covariance, free).map((row, a) => row.map((c, b) => c / (errors[a] * errors[b]) + (a === b ? 1e-10 : 0))),
  );
  if (!factor) return [];
  const thetaAt = (normals: Vector): number[] => {
    const theta = thetaOf(fit);
    for (const [n, move] of times(factor, normals).entries()) theta[free[n]] += errors[n] * move;
    return theta;
  };
  const isInside = (theta: Vector): boolean =>
    free.every((k) => theta[k] > (parameters[k].lower ?? -Infinity) && theta[k] < (parameters[k].upper ?? Infinity));
  const streams = Array.from({ length: count }, (_, draw) => randomStream(seed, "parameters", draw));
  return standardized(streams.map((random) => free.map(random.normal))).flatMap((first, draw) => {
    for (let tries = 0; tries < MOST_REDRAWS; tries++) {
      const theta = thetaAt(tries === 0 ? first : free.map(streams[draw].normal));
      if (isInside(theta)) return [{ theta, stages }];
    }
    return [];
  });
}
