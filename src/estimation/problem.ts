import type { Likelihood } from "../kernel/likelihood.js";
import type { Vector } from "../numerics/linear-algebra.js";
import type { RandomStream } from "../numerics/random.js";
import type { Design } from "../survey/sample.js";
import type { Parameter } from "./parameters.js";

/** A likelihood to maximize. */
export interface Problem {
  readonly parameters: readonly Parameter[];
  readonly likelihood: Likelihood;
  /** One entry for each of the likelihood's contributions. */
  readonly design: Design;
  /** The Hessian's step, in standard errors. A likelihood with slight kinks needs a longer one than the default. */
  readonly hessianStep?: number;
  /** The positions of parameters that cost the likelihood little work to move, so long as no other moves. */
  readonly cheapToMove?: readonly number[];
  /** Where the maximum may be a kink, at which the gradient never vanishes: the tolerance, in standard errors. */
  readonly nearEnough?: number;
  /** For a likelihood that tends to have several peaks: the number of starts, unless the spec gives one. */
  readonly defaultStarts?: number;
  /** The positions of parameters that start near their estimates, and that generic random starts leave in place. */
  readonly wellStarted?: readonly number[];
  /** Draws θ for the n-th start (n ≥ 1), in place of a generic move. Bounds and fixed values are applied afterwards. */
  randomStart?(random: RandomStream, n: number): Vector;
  /** Where parameters can trade places, as latent classes can: the exchange that puts θ in the order that is reported. */
  relabeling?(theta: Vector): (theta: Vector) => Vector;
}

/** The log-likelihood and its gradient at θ. Where either is undefined, the value is -Infinity. */
export interface Point {
  readonly theta: Vector;
  readonly value: number;
  readonly gradient: Vector;
}

export function pointAt(problem: Problem, theta: Vector): Point {
  return pointFrom(problem, theta, problem.likelihood.evaluate(theta));
}

export function pointFrom({ parameters }: Problem, theta: Vector, found: Omit<Point, "theta">): Point {
  const gradient = found.gradient.map((slope, k) => (parameters[k].fixed ? 0 : slope));
  const isDefined = Number.isFinite(found.value) && gradient.every(Number.isFinite);
  return { theta, value: isDefined ? found.value : -Infinity, gradient };
}

export function indicesWhere(
  parameters: readonly Parameter[],
  test: (parameter: Parameter, k: number) => boolean,
): number[] {
  return parameters.flatMap((parameter, k) => (test(parameter, k) ? [k] : []));
}

/** Whether a move in this direction would at once cross the parameter's bound. */
export function isBlocked({ lower, upper }: Parameter, value: number, direction: number): boolean {
  return (value <= lower && direction < 0) || (value >= upper && direction > 0);
}

/** The parameters that are not fixed, not `held`, and not pressed against a bound by the gradient. */
export function movableAt({ parameters }: Problem, { theta, gradient }: Point, held: readonly number[] = []): number[] {
  return indicesWhere(
    parameters,
    (parameter, k) => !parameter.fixed && !held.includes(k) && !isBlocked(parameter, theta[k], gradient[k]),
  );
}

/** A vector over some parameters, as one over all of them. */
export function embed(values: Vector, indices: readonly number[], size: number): number[] {
  const whole = new Array<number>(size).fill(0);
  for (const [i, k] of indices.entries()) whole[k] = values[i];
  return whole;
}
