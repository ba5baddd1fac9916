import { InputError } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import { findRoot } from "../numerics/roots.js";

interface Trial {
  readonly at: number;
  readonly gap: number;
}

const MOST_TRIALS = 60;

/**
 * The value of a tax parameter, near `start`, at which `surplus` (revenue less the baseline's) is zero.
 * It walks downhill in |surplus| until the sign changes, and turns back with shorter steps when it passes a peak.
 */
export function solveBalance(surplus: (value: number) => number, start: number, name: string, place: Place): number {
  let best: Trial = { at: start, gap: surplus(start) };
  if (best.gap === 0) return start;
  let step = 0.02 * Math.abs(start) || 0.01;
  let hasMoved = false;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const next = { at: best.at + step, gap: attempt(surplus, best.at + step) };
    if (next.gap * best.gap <= 0) {
      const bracket = { a: best.at, b: next.at, atA: best.gap, atB: next.gap };
      return findRoot(surplus, bracket, 1e-11 * Math.max(Math.abs(best.at), Math.abs(next.at)));
    }
    if (next.gap === best.gap) step *= -3;
    else if (Math.abs(next.gap) < Math.abs(best.gap)) {
      // A little past where the secant crosses zero, so that the next trial brackets it.
      step *= Math.min((1.1 * next.gap) / (best.gap - next.gap), start === 0 && !hasMoved ? Infinity : 10);
      best = next;
      hasMoved = true;
    } else step *= hasMoved || Number.isNaN(next.gap) ? -0.4 : -1;
  }
  const side = best.gap < 0 ? "short of" : "above";
  throw faultAt(
    place,
    `No value of "${name}" raises the baseline's revenue. The nearest found, ${best.at.toPrecision(4)}, is ${Math.abs(best.gap).toPrecision(4)} a household ${side} it. Balance with another parameter, or make the reform smaller.`,
  );
}

/** A trial value may be so extreme that some household has no job left to choose. */
function attempt(surplus: (value: number) => number, value: number): number {
  try {
    return surplus(value);
  } catch (error) {
    if (error instanceof InputError) return Number.NaN;
    throw error;
  }
}
