// Turns figures that were computed again and again into standard errors and intervals.

import { percentile } from "../estimation/percentiles.js";
import { Z_95 } from "../numerics/normal.js";
import { sum } from "../numerics/statistics.js";

export interface Estimate {
  readonly estimate: number | null;
  /** From the uncertainty in the parameters. Null where no parameters were drawn. */
  readonly std_error: number | null;
  /** The 95% confidence interval, from the same. */
  readonly interval: readonly [low: number, high: number] | null;
  /** The standard error that comes from simulating with draws or a subsample. Null where the figure is a plain sum. */
  readonly monte_carlo_error: number | null;
}

/** The same shape, with an `Estimate` in the place of each number. */
export type Estimated<Figures> = [Figures] extends [number | null]
  ? Estimate
  : { readonly [Key in keyof Figures]: Estimated<Exclude<Figures[Key], undefined>> };

/** Figures at the estimate, computed as the draws were, and then at each draw. */
export interface Repeats<Figures> {
  readonly centre?: Figures;
  readonly draws: readonly Figures[];
  /** Figures from interleaved parts of a subsample. */
  readonly parts: readonly Figures[];
}

/** Fewer draws than this leave too few in the tails to read percentiles from. */
export const DRAWS_FOR_PERCENTILES = 200;

function deviation(values: readonly number[]): number {
  const mean = sum(values.map((value) => value - values[0])) / values.length;
  return Math.sqrt(sum(values.map((value) => (value - values[0] - mean) ** 2)) / (values.length - 1));
}

/** Figures that are undefined in more than half of the repeats get no error. */
function defined(values: readonly unknown[]): number[] | undefined {
  const numbers = values.filter((value): value is number => Number.isFinite(value));
  return numbers.length >= Math.max(2, values.length / 2) ? numbers : undefined;
}

function estimateOf(estimate: number | null, { centre, draws, parts }: Repeats<unknown>): Estimate {
  const bare = { estimate, std_error: null, interval: null, monte_carlo_error: null };
  if (estimate === null || !Number.isFinite(estimate)) return { ...bare, estimate: null };
  const split = defined(parts);
  const monteCarlo = { ...bare, monte_carlo_error: split ? deviation(split) / Math.sqrt(split.length) : null };
  const moves =
    typeof centre === "number" &&
    defined(draws)
      ?.map((value) => value - centre)
      .sort((a, b) => a - b);
  if (!moves) return monteCarlo;
  const error = deviation(moves);
  const [down, up] =
    draws.length >= DRAWS_FOR_PERCENTILES
      ? [0.025, 0.975].map((share) => percentile(moves, share))
      : [-Z_95 * error, Z_95 * error];
  return { ...monteCarlo, std_error: error, interval: [estimate + down, estimate + up] };
}

/** Each draw's distance from the centre is laid around the precise figure, so the draws may be computed more roughly. */
export function estimated<Figures>(figures: Figures, repeats: Repeats<Figures>): Estimated<Figures> {
  const visit = (value: unknown, own: Repeats<unknown>): unknown => {
    if (value === null || typeof value === "number") return estimateOf(value, own);
    const below = (key: string | number): Repeats<unknown> => {
      const pick = (other: unknown): unknown => (other as Record<string | number, unknown> | null | undefined)?.[key];
      return { centre: pick(own.centre), draws: own.draws.map(pick), parts: own.parts.map(pick) };
    };
    if (Array.isArray(value)) return value.map((item, n) => visit(item, below(n)));
    return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, visit(item, below(key))]));
  };
  return visit(figures, repeats) as Estimated<Figures>;
}

/** A share's interval ends at 0 and 1. */
export function asShare(figure: Estimate): Estimate {
  const { interval } = figure;
  return { ...figure, interval: interval && [Math.max(0, interval[0]), Math.min(1, interval[1])] };
}
