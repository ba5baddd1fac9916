import { InputError } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import { findRoot } from "../numerics/roots.js";

export interface BalanceProblem {
  readonly name: string;
  readonly place: Place;
  readonly start: number;
  /** Revenue less the baseline's, after behavior has responded. */
  surplus(value: number): number;
  /** The sign of the change in revenue as the parameter rises from `value`, with behavior held still. */
  direction(value: number): number;
  /** A surplus this small counts as none. */
  readonly tolerance: number;
  /** A surplus this large, where the sign changes, is a jump in revenue and no balance. */
  readonly jump: number;
}

/** A balancing value, and the slope of revenue there: from these a nearby problem is solved in a few steps. */
export interface Balance {
  readonly at: number;
  readonly slope: number;
}

interface Trial {
  readonly at: number;
  readonly gap: number;
}

const MOST_TRIALS = 60;
const stepFrom = (value: number): number => 0.02 * Math.abs(value) || 0.01;

/** A trial value may be so extreme that some household has no job left to choose. */
function attempt({ surplus }: BalanceProblem, at: number): Trial {
  try {
    return { at, gap: surplus(at) };
  } catch (error) {
    if (error instanceof InputError) return { at, gap: Number.NaN };
    throw error;
  }
}

/** Secant steps from a guess. They give up if revenue does not slope as it did there. */
function refine(problem: BalanceProblem, guess: Balance): Balance | undefined {
  let last = attempt(problem, guess.at);
  let { slope } = guess;
  for (let trial = 0; trial < 8 && slope * guess.slope > 0 && !Number.isNaN(last.gap); trial++) {
    if (Math.abs(last.gap) <= problem.tolerance) return { at: last.at, slope };
    const next = attempt(problem, last.at - last.gap / slope);
    slope = (next.gap - last.gap) / (next.at - last.at);
    last = next;
  }
  return undefined;
}

/** Walks downhill in |surplus| until the sign changes, and turns back with shorter steps when it passes a peak. */
function walk(problem: BalanceProblem, first: Trial): [Trial, Trial] {
  let best = first;
  let step = stepFrom(first.at);
  let [hasMoved, hasTurned] = [false, false];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const next = attempt(problem, best.at + step);
    if (next.gap * best.gap <= 0) return [best, next];
    if (next.gap === best.gap) step *= -3;
    else if (Math.abs(next.gap) < Math.abs(best.gap)) {
      // A little past where the secant crosses zero, so that the next trial brackets it.
      step *= Math.min((1.1 * next.gap) / (best.gap - next.gap), first.at === 0 && !hasMoved ? Infinity : 10);
      best = next;
      hasMoved = true;
    } else {
      step *= hasMoved || hasTurned || Number.isNaN(next.gap) ? -0.4 : -1;
      hasTurned = true;
    }
  }
  const side = best.gap < 0 ? "short of" : "above";
  throw faultAt(
    problem.place,
    `No value of "${problem.name}" raises the baseline's revenue. The nearest found, ${best.at.toPrecision(4)}, is ${Math.abs(best.gap).toPrecision(4)} a household ${side} it. Balance with another parameter, or make the reform smaller.`,
  );
}

/** From a value with a surplus, lightens the tax in ever longer steps until the surplus is gone. */
function lighten(problem: BalanceProblem, first: Trial, direction: number): [Trial, Trial] | undefined {
  let last = first;
  let step = -direction * stepFrom(first.at);
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const next = attempt(problem, last.at + step);
    if (next.gap <= 0) return [last, next];
    step *= Number.isNaN(next.gap) ? 0.4 : 2;
    if (!Number.isNaN(next.gap)) last = next;
  }
  return undefined;
}

function rootBetween({ surplus, tolerance, jump, name, place }: BalanceProblem, [a, b]: [Trial, Trial]): Balance {
  const rounded = (value: number): number => {
    const gap = surplus(value);
    return Math.abs(gap) <= tolerance ? 0 : gap;
  };
  const bracket = { a: a.at, b: b.at, atA: a.gap, atB: b.gap };
  const at = findRoot(rounded, bracket, 1e-11 * Math.max(Math.abs(a.at), Math.abs(b.at)));
  if (Math.abs(surplus(at)) <= jump) return { at, slope: (b.gap - a.gap) / (b.at - a.at) };
  throw faultAt(
    place,
    `No value of "${name}" raises the baseline's revenue, which jumps past it at ${at.toPrecision(4)}. Balance with a parameter that moves revenue gradually, such as a rate.`,
  );
}

/**
 * The value of a tax parameter at which revenue is the baseline's. A Laffer curve has two, and this is the one with the
 * lighter tax: where the parameter moves revenue the same way whether or not behavior responds.
 */
export function solveBalance(problem: BalanceProblem, guess?: Balance): Balance {
  const refined = guess && refine(problem, guess);
  if (refined) return refined;
  const first = { at: problem.start, gap: problem.surplus(problem.start) };
  // A reform that balances as written is taken as written, on whichever side it lies.
  if (Math.abs(first.gap) <= problem.tolerance) return { at: first.at, slope: problem.direction(first.at) || 1 };
  const direction = first.gap > 0 ? problem.direction(first.at) : 0;
  const ends = (direction !== 0 && lighten(problem, first, direction)) || walk(problem, first);
  const found = rootBetween(problem, ends);
  const there = problem.direction(found.at);
  if (there * found.slope >= 0) return found;
  const nearSide = lighten(problem, ends[0].gap > ends[1].gap ? ends[0] : ends[1], there);
  if (nearSide) return rootBetween(problem, nearSide);
  throw faultAt(
    problem.place,
    `"${problem.name}" raises the baseline's revenue only at ${found.at.toPrecision(4)}, past the peak of the Laffer curve, where a lighter tax would raise more. Balance with another parameter, or set this one and remove "balance".`,
  );
}
