import { along } from "../estimation/information.js";
import { embed } from "../estimation/problem.js";
import type { Stages } from "../models/model.js";
import { type WageParameters, wageEstimatesIn, withMovedEstimates } from "../models/wages/stage.js";
import { cholesky, dot, type Rows, step, submatrix, transpose, type Vector } from "../numerics/linear-algebra.js";
import { randomStream } from "../numerics/random.js";
import { sum } from "../numerics/statistics.js";
import { type Fit, thetaOf } from "./fit.js";

/** One value of all that was estimated. */
export interface ParameterDraw {
  readonly theta: Vector;
  readonly stages: Stages;
}

/** One column of a Cholesky factor of the estimates' covariance. */
export interface ErrorDirection {
  /** The move of θ for a step of 1. */
  readonly change: Vector;
  readonly movesStages: boolean;
  /** The estimates after a step of this length. They hold the fit's own `stages` unless the direction moves them. */
  at(step: number): ParameterDraw;
}

const MOST_REDRAWS = 10_000;

/** Moment-matches normal draws to a mean of 0 and a covariance of I, so that fewer are needed. */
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

/** The columns of L in L L′ = V: one for each estimate that has a variance, or none if V is no covariance. */
function choleskyColumns(covariance: Rows): Vector[] {
  const free = [...covariance.keys()].filter((k) => covariance[k][k] > 0);
  const errors = free.map((k) => Math.sqrt(covariance[k][k]));
  // Clustered errors with few clusters have a singular covariance, which the small addition lets through.
  const factor = cholesky(
    submatrix(covariance, free).map((row, a) => row.map((c, b) => c / (errors[a] * errors[b]) + (a === b ? 1e-10 : 0))),
  );
  if (!factor) return [];
  return free.map((_, b) =>
    embed(
      factor.map((row, a) => errors[a] * (row[b] ?? 0)),
      free,
      covariance.length,
    ),
  );
}

/** All that was estimated, as one vector: the wage equations' parameters that the fit counts, and then θ. */
interface JointEstimates {
  readonly estimates: Vector;
  /** The columns of a Cholesky factor of their covariance. Only the first few move the wage equations. */
  readonly columns: readonly Vector[];
  readonly firstStage: WageParameters;
  after(move: Vector): ParameterDraw;
}

function jointEstimatesOf(fit: Fit): JointEstimates {
  const { stages, covariance } = fit;
  const { parameters: firstStage = [], covariance: upper = [] } = fit.first_stage_errors ?? {};
  const size = firstStage.length;
  const lower = covariance?.map((row, k) => [...upper.map((own) => own[size + k]), ...row]);
  const theta = thetaOf(fit);
  return {
    estimates: [...wageEstimatesIn(stages, firstStage), ...theta],
    columns: lower ? choleskyColumns([...upper, ...lower]) : [],
    firstStage,
    after: (move: Vector): ParameterDraw => ({
      theta: step(theta, 1, move.slice(size)),
      stages: move.slice(0, size).some((amount) => amount !== 0)
        ? withMovedEstimates(stages, firstStage, move)
        : stages,
    }),
  };
}

/**
 * For the delta method, in a fit without segments: the variance of any figure is the sum of its squared derivatives
 * along these directions. There are none if the fit has no covariance.
 */
export function errorDirections(fit: Fit): ErrorDirection[] {
  const { columns, firstStage, after } = jointEstimatesOf(fit);
  return columns.map((column) => ({
    change: column.slice(firstStage.length),
    movesStages: column.slice(0, firstStage.length).some((amount) => amount !== 0),
    at: (length: number): ParameterDraw => after(column.map((amount) => length * amount)),
  }));
}

/**
 * Draws from the joint normal distribution of both stages' estimates, cut off at the parameters' bounds. Fixed
 * parameters and those on a bound stay as they are. There are none if the fit has no covariance.
 */
export function parameterDraws(fit: Fit, count: number, seed: number): ParameterDraw[] {
  const { estimates, columns, firstStage, after } = jointEstimatesOf(fit);
  if (columns.length === 0 || count === 0) return [];
  const bounds = [
    ...firstStage.map(({ name }) => ({ lower: name === "sigma" ? 0 : null, upper: null })),
    ...fit.parameters,
  ];
  const isInside = (move: Vector): boolean =>
    bounds.every(({ lower, upper }, k) => {
      const value = estimates[k] + move[k];
      return move[k] === 0 || (value > (lower ?? -Infinity) && value < (upper ?? Infinity));
    });
  const streams = Array.from({ length: count }, (_, draw) => randomStream(seed, "parameters", draw));
  return standardized(streams.map((random) => columns.map(random.normal))).flatMap((first, draw) => {
    for (let tries = 0; tries < MOST_REDRAWS; tries++) {
      const move = along(columns, tries === 0 ? first : columns.map(streams[draw].normal), estimates.length);
      if (isInside(move)) return [after(move)];
    }
    return [];
  });
}
