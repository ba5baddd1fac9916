// optimization-js as a second, independent optimizer. It has no line search, no bounds, no limit and no failure
// status, so it gets whitened parameters, is stopped from outside, and only its best point is believed.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { builtFile } from "../input/built-file.js";
import { dot, type Rows, step } from "../numerics/linear-algebra.js";
import { ascent, type OptimizerResult, TOLERANCE } from "./bfgs.js";
import { along, axesOf, whitening } from "./information.js";
import { clampTo } from "./parameters.js";
import { movableAt, type Point, type Problem, pointAt } from "./problem.js";

interface OptimizationJs {
  minimize_L_BFGS(value: (x: number[]) => number, gradient: (x: number[]) => number[], start: number[]): unknown;
}

/** Its step starts at 0.001 and grows by a fifth each time, so it needs some 35 evaluations to get going. */
const EVALUATIONS = 70;
const STOP = Symbol("stop");

/** One run, which counts as one iteration for each evaluation. */
export function maximizeByLbfgs(
  problem: Problem,
  start: Point,
  guess: Rows,
  held: readonly number[],
  most: number,
  onStep: (point: Point) => void,
): OptimizerResult {
  const { parameters } = problem;
  if (dot(ascent(problem, start, guess, held), start.gradient) < TOLERANCE)
    return { point: start, iterations: 0, end: "converged" };
  const moving = movableAt(problem, start, held);
  const directions = whitening(axesOf(guess, moving), 1e-13);
  let [best, latest, iterations] = [start, start, 0];

  // It asks for the gradient only at the point whose value it has just had.
  const gradient = (): number[] => directions.map((direction) => -dot(direction, latest.gradient));
  const value = (x: number[]): number => {
    if (iterations >= Math.min(most, EVALUATIONS) || !x.every(Number.isFinite)) throw STOP;
    iterations++;
    const theta = step(start.theta, 1, along(directions, x, parameters.length));
    latest = pointAt(
      problem,
      theta.map((free, k) => clampTo(parameters[k], free)),
    );
    if (latest.value === -Infinity) throw STOP;
    if (latest.value > best.value) best = latest;
    onStep(best);
    return -latest.value;
  };

  const library: OptimizationJs = createRequire(import.meta.url)(fileURLToPath(builtFile("vendor/optimization.cjs")));
  try {
    library.minimize_L_BFGS(
      value,
      gradient,
      moving.map(() => 0),
    );
  } catch (error) {
    if (error !== STOP) throw error;
  }
  return { point: best, iterations, end: best.value - start.value > TOLERANCE ? "limit" : "stalled" };
}
