import { inverseMills, logNormalCdf } from "../numerics/normal.js";
import { LARGEST_TOLERANCE, RELATIVE_TOLERANCE } from "./tolerance.js";

/** (xᵖ - 1)/p from log x. An x at or below zero is undefined at every power, so availability never depends on p. */
function boxcoxOfLog(logX: number, power: number): number {
  if (logX === -Infinity) return Number.NaN;
  return power === 0 ? logX : Math.expm1(power * logX) / power;
}

/** The slope of Box-Cox in its power: log²x · (t eᵗ - eᵗ + 1)/t² with t = p log x, by its series near t = 0. */
function boxcoxSlope(logX: number, power: number, value: number): number {
  const t = power * logX;
  if (Math.abs(t) >= 0.25) return (logX - value) / power + logX * value;
  let series = 0;
  for (let n = 14; n >= 2; n--) series = (n - 1 + t * series) / n;
  return logX * logX * series;
}

/** Whether two numbers differ by no more than rounding in their last bits. */
export function nearlyEqual(a: number, b: number): boolean {
  const tolerance = Math.min(RELATIVE_TOLERANCE * Math.min(Math.abs(a), Math.abs(b)), LARGEST_TOLERANCE);
  return a === b || Math.abs(a - b) <= tolerance;
}

function truth(a: number, b: number, holds: boolean): number {
  return Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : Number(holds);
}

/**
 * What each operation of the graph means. A missing value is NaN, and so is any result that depends on one.
 * The kernel's vector operations are tested against these.
 */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  /** A product that is zero if one factor is, even if the other is missing: zero hours earn nothing at any wage. */
  scale: (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b),
  divide: (a: number, b: number): number => a / b,
  power: (a: number, b: number): number => a ** b,
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  less: (a: number, b: number): number => truth(a, b, a < b && !nearlyEqual(a, b)),
  lessOrEqual: (a: number, b: number): number => truth(a, b, a < b || nearlyEqual(a, b)),
  equal: (a: number, b: number): number => truth(a, b, nearlyEqual(a, b)),
  abs: (a: number): number => Math.abs(a),
  floor: (a: number): number => (nearlyEqual(a, Math.ceil(a)) ? Math.ceil(a) : Math.floor(a)),
  sqrt: (a: number): number => Math.sqrt(a),
  exp: (a: number): number => Math.exp(a),
  log: (a: number): number => Math.log(a),
  missing: (a: number): number => Number(Number.isNaN(a)),
  logNormalCdf,
  inverseMills,
  boxcoxOfLog,
  boxcoxSlope,
  select: (test: number, a: number, b: number): number => (Number.isNaN(test) ? test : test !== 0 ? a : b),
} as const;

export type Operation = keyof typeof OPERATIONS;

export function operate(operation: Operation, args: readonly number[]): number {
  return OPERATIONS[operation](args[0], args[1], args[2]);
}
