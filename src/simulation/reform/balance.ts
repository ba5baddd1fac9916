import { InputError } from "../../input/errors.js";
import { faultAt, type Place } from "../../input/place.js";

export interface BalanceProblem {
  readonly name: string;
  readonly place: Place;
  readonly start: number;
  /** Revenue less the baseline's, after behavior has responded. */
  surplus(value: number): Promise<number>;
  /** The sign of the change in revenue as the parameter rises from `value`, with behavior held still. */
  direction(value: number): Promise<number>;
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
async function attempt({ surplus }: BalanceProblem, at: number): Promise<Trial> {
  try {
    return { at, gap: await surplus(at) };
  } catch (error) {
    if (error instanceof InputError) return { at, gap: Number.NaN };
    throw error;
  }
}

/** Secant steps from a guess. They give up if revenue does not slope as it did there. */
async function refine(problem: BalanceProblem, guess: Balance): Promise<Balance | undefined> {
  let last = await attempt(problem, guess.at);
  let { slope } = guess;
  for (let trial = 0; trial < 8 && slope * guess.slope > 0 && !Number.isNaN(last.gap); trial++) {
    if (Math.abs(last.gap) <= problem.tolerance) return { at: last.at, slope };
    const next = await attempt(problem, last.at - last.gap / slope);
    slope = (next.gap - last.gap) / (next.at - last.at);
    last = next;
  }
  return undefined;
}

/** Walks downhill in |surplus| until the sign changes, and turns back with shorter steps when it passes a peak. */
async function walk(problem: BalanceProblem, first: Trial): Promise<[Trial, Trial]> {
  let best = first;
  let step = stepFrom(first.at);
  let [hasMoved, hasTurned] = [false, false];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const next = await attempt(problem, best.at + step);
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
async function lighten(problem: BalanceProblem, first: Trial, direction: number): Promise<[Trial, Trial] | undefined> {
  let last = first;
  let step = -direction * stepFrom(first.at);
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const next = await attempt(problem, last.at + step);
    if (next.gap <= 0) return [last, next];
    step *= Number.isNaN(next.gap) ? 0.4 : 2;
    if (!Number.isNaN(next.gap)) last = next;
  }
  return undefined;
}

/** False position with the Anderson-Björck correction, and bisection whenever three steps fail to halve the bracket. */
async function rootBetween(problem: BalanceProblem, [first, second]: [Trial, Trial]): Promise<Balance> {
  const { surplus, tolerance, jump, name, place } = problem;
  const narrowest = 1e-11 * Math.max(Math.abs(first.at), Math.abs(second.at));
  let [far, last] = [first, second];
  const widths = [Infinity, Infinity, Infinity];
  while (Math.abs(last.gap) > tolerance && Math.abs(last.at - far.at) > narrowest) {
    const width = Math.abs(last.at - far.at);
    const share = width > (widths.shift() as number) / 2 ? 0.5 : last.gap / (last.gap - far.gap);
    widths.push(width);
    const next = last.at + share * (far.at - last.at);
    const trial = { at: next, gap: await surplus(next) };
    const shrink = 1 - trial.gap / last.gap;
    far = trial.gap * last.gap < 0 ? last : { at: far.at, gap: far.gap * (shrink > 0 ? shrink : 0.5) };
    last = trial;
  }
  const { at, gap } = last;
  if (Math.abs(gap) <= jump) return { at, slope: (second.gap - first.gap) / (second.at - first.at) };
  throw faultAt(
    place,
    `No value of "${name}" raises the baseline's revenue, which jumps past it at ${at.toPrecision(4)}. Balance with a parameter that moves revenue gradually, such as a rate.`,
  );
}

/**
 * The value of a tax parameter at which revenue is the baseline's. A Laffer curve has two, and this is the one with the
 * lighter tax: where the parameter moves revenue the same way whether or not behavior responds.
 */
export async function solveBalance(problem: BalanceProblem, guess?: Balance): Promise<Balance> {
  const refined = guess && (await refine(problem, guess));
  if (refined) return refined;
  const first = { at: problem.start, gap: await problem.surplus(problem.start) };
  // A reform that balances as written is taken as written, on whichever side it lies.
  if (Math.abs(first.gap) <= problem.tolerance)
    return { at: first.at, slope: (await problem.direction(first.at)) || 1 };
  const direction = first.gap > 0 ? await problem.direction(first.at) : 0;
  const ends = (direction !== 0 && (await lighten(problem, first, direction))) || (await walk(problem, first));
  const found = await rootBetween(problem, ends);
  const there = await problem.direction(found.at);
  if (there * found.slope >= 0) return found;
  const nearSide = await lighten(problem, ends[0].gap > ends[1].gap ? ends[0] : ends[1], there);
  if (nearSide) return rootBetween(problem, nearSide);
  throw faultAt(
    problem.place,
    `"${problem.name}" raises the baseline's revenue only at ${found.at.toPrecision(4)}, past the peak of the Laffer curve, where a lighter tax would raise more. Balance with another parameter, or set this one and remove "balance".`,
  );
}
