import { findRoot } from "../numerics/roots.js";

export interface RootSearch {
  /** The first step away from the guess. Later ones grow fourfold, up to `longestStep`. */
  readonly step: number;
  readonly longestStep?: number;
  /** How far from the guess to look. */
  readonly reach: number;
  readonly tolerance: number;
}

/** The first point, walking from `guess`, at which `f` rises through zero; undefined if none is within reach. */
export function rootNear(f: (x: number) => number, guess: number, search: RootSearch): number | undefined {
  let [a, atA] = [guess, f(guess)];
  if (atA === 0) return a;
  const direction = -Math.sign(atA);
  let { step } = search;
  while (Math.abs(a - guess) < search.reach && !Number.isNaN(atA)) {
    const b = a + direction * step;
    const atB = f(b);
    if (direction * atB >= 0) return findRoot(f, { a, b, atA, atB }, search.tolerance);
    [a, atA] = [b, atB];
    step = Math.min(4 * step, search.longestStep ?? Infinity);
  }
  return undefined;
}
