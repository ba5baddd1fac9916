// The maximum of one quadratic in a box, where others are not below zero.
import { dot, type Rows, solvePositive, submatrix, times, type Vector } from "../../numerics/linear-algebra.js";

/** q(s) = value + gradient′s + s′ hessian s / 2 */
export interface Quadratic {
  readonly value: number;
  readonly gradient: Vector;
  readonly hessian: Rows;
}

export function quadraticAt({ value, gradient, hessian }: Quadratic, s: Vector): number {
  return value + dot(gradient, s) + dot(s, times(hessian, s)) / 2;
}

function gradientAt({ gradient, hessian }: Quadratic, s: Vector): number[] {
  return times(hessian, s).map((bend, k) => gradient[k] + bend);
}

/** How much the quadratic varies within a distance of 1. */
export function variationOf({ gradient, hessian }: Quadratic): number {
  return Math.hypot(...gradient, ...hessian.flat());
}

function normalized(quadratic: Quadratic): Quadratic {
  const size = variationOf(quadratic) || 1;
  const scaled = (row: Vector): number[] => row.map((entry) => entry / size);
  return {
    value: quadratic.value / size,
    gradient: scaled(quadratic.gradient),
    hessian: quadratic.hessian.map(scaled),
  };
}

export type Box = readonly (readonly [lower: number, upper: number])[];

const PENALTY = 1000;

/** The augmented Lagrangian f - Σ max(0, λ - ρc)² / 2ρ, as its own Taylor expansion around s. */
function lagrangianAround(
  objective: Quadratic,
  constraints: readonly Quadratic[],
  multipliers: Vector,
  s: Vector,
): Quadratic {
  let value = quadraticAt(objective, s);
  let gradient = gradientAt(objective, s);
  let { hessian } = objective;
  for (const [c, constraint] of constraints.entries()) {
    const force = multipliers[c] - PENALTY * quadraticAt(constraint, s);
    if (force <= 0) continue;
    const normal = gradientAt(constraint, s);
    value -= force ** 2 / (2 * PENALTY);
    gradient = gradient.map((slope, k) => slope + force * normal[k]);
    hessian = hessian.map((row, i) =>
      row.map((entry, j) => entry + force * constraint.hessian[i][j] - PENALTY * normal[i] * normal[j]),
    );
  }
  return { value, gradient, hessian };
}

/** Projected Newton steps, damped until they climb. */
function climbInBox(around: (s: Vector) => Quadratic, box: Box, start: Vector): Vector {
  let [s, here, damping] = [start, around(start), 1e-9];
  for (let trial = 0; trial < 300 && damping < 1e12; trial++) {
    const { gradient, hessian } = here;
    const free = [...s.keys()].filter((k) => (gradient[k] > 0 ? s[k] < box[k][1] : s[k] > box[k][0]));
    const curvature = submatrix(hessian, free).map((row, i) => row.map((entry, j) => (i === j ? damping : 0) - entry));
    const move = solvePositive(
      curvature,
      free.map((k) => gradient[k]),
    );
    if (move && Math.hypot(...move) < 1e-10) break;
    const next =
      move && s.map((own, k) => Math.min(box[k][1], Math.max(box[k][0], own + (move[free.indexOf(k)] ?? 0))));
    const there = next && around(next);
    if (next && there && there.value > here.value) [s, here, damping] = [next, there, damping / 4];
    else damping = Math.max(1e-4, 8 * damping);
  }
  return s;
}

/**
 * The local maximum that is reached from 0, which must be in the box, by the method of multipliers. Where the
 * constraints cannot all hold, it is about the point at which they fail least.
 */
export function maximizeQuadratic(objective: Quadratic, constraints: readonly Quadratic[], box: Box): Vector {
  const [goal, ...limits] = [{ ...objective, value: 0 }, ...constraints].map(normalized);
  let s: Vector = box.map(() => 0);
  let multipliers: Vector = limits.map(() => 0);
  for (let round = 0; round < 12; round++) {
    const held = multipliers;
    s = climbInBox((at) => lagrangianAround(goal, limits, held, at), box, s);
    multipliers = limits.map((limit, c) => Math.max(0, held[c] - PENALTY * quadraticAt(limit, s)));
    if (multipliers.every((multiplier, c) => Math.abs(multiplier - held[c]) < 1e-7)) break;
  }
  return s;
}
