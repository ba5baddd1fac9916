import { dot, type Vector } from "../numerics/linear-algebra.js";
import { clampTo } from "./parameters.js";
import { type Point, type Problem, pointAt } from "./problem.js";

/** Wolfe's constants. Asking for 1% of the promised rise keeps a step from leaping far out along a plateau. */
const SUFFICIENT_RISE = 0.01;
const FLATTENING = 0.9;
const MOST_TRIALS = 50;

interface Trial {
  readonly length: number;
  readonly point: Point;
  readonly slope: number;
}

/** The peak of the cubic through two trials, kept away from both. */
function between(low: Trial, high: Trial): number {
  const width = high.length - low.length;
  const d = low.slope + high.slope - (3 * (high.point.value - low.point.value)) / width;
  const root = Math.sign(width) * Math.sqrt(d * d - low.slope * high.slope);
  const share = 1 - (root + d - high.slope) / (low.slope - high.slope + 2 * root);
  return low.length + width * (Number.isFinite(share) ? Math.min(0.9, Math.max(0.1, share)) : 0.25);
}

/**
 * A point along `direction` that meets the strong Wolfe conditions (Nocedal and Wright, algorithms 3.5 and 3.6), or the
 * first bound if the likelihood is still rising there. Undefined if no step gains anything.
 */
export function searchLine(problem: Problem, from: Point, direction: Vector): Point | undefined {
  const { parameters } = problem;
  const ends = parameters.map(({ lower, upper }, k) => (direction[k] > 0 ? upper : lower));
  const toBounds = direction.map((move, k) => (move === 0 ? Infinity : (ends[k] - from.theta[k]) / move));
  const longest = Math.min(...toBounds);
  const tryAt = (length: number): Trial => {
    const theta = from.theta.map((value, k) =>
      length >= toBounds[k] ? ends[k] : clampTo(parameters[k], value + length * direction[k]),
    );
    const point = pointAt(problem, theta);
    return { length, point, slope: dot(point.gradient, direction) };
  };

  const origin: Trial = { length: 0, point: from, slope: dot(from.gradient, direction) };
  // Near the maximum, a rise can be smaller than the rounding of a long sum; the slope then decides.
  const rounding = 1e-14 * Math.abs(from.value);
  let low = origin;
  let high: Trial | undefined;
  let length = Math.min(1, longest);
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    const trial = tryAt(length);
    const needed = Math.max(from.value + SUFFICIENT_RISE * length * origin.slope, low.point.value) - rounding;
    if (trial.point.value < needed) high = trial;
    else if (Math.abs(trial.slope) <= FLATTENING * origin.slope || (length === longest && trial.slope > 0))
      return trial.point;
    else {
      if (trial.slope * (length - low.length) < 0) high = low;
      low = trial;
    }
    if (
      high &&
      Math.abs(high.length - low.length) * origin.slope <= Math.max(rounding, 1e-6 * (low.point.value - from.value))
    )
      break;
    length = high ? between(low, high) : Math.min(4 * length, longest);
  }
  return low.point.value > from.value + rounding ? low.point : undefined;
}
