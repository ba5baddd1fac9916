// Turns figures at other parameters, or on parts of a subsample, into standard errors and intervals.

import { percentile } from "../../estimation/percentiles.js";
import { Z_95 } from "../../numerics/normal.js";
import { sum } from "../../numerics/statistics.js";

export interface Estimate {
  readonly estimate: number | null;
  /** From the uncertainty in the parameters. Null if there are no intervals, or no parameters. */
  readonly std_error: number | null;
  /** The 95% confidence interval, from that and any Monte Carlo error. */
  readonly interval: readonly [low: number, high: number] | null;
  /** The standard error that comes from simulating a subsample. Null where the figure is a plain sum. */
  readonly monte_carlo_error: number | null;
}

/** The same shape, with an `Estimate` in the place of each number. */
export type Estimated<Figures> = [Figures] extends [number | null]
  ? Estimate
  : { readonly [Key in keyof Figures]: Estimated<Exclude<Figures[Key], undefined>> };

export interface Replications<Figures> {
  /** For the delta method: figures a small step down and up each direction of the estimates' errors. */
  readonly steps: readonly (readonly [down: Figures, up: Figures])[];
  /** Figures at the estimate, computed as the draws were, and then at each draw of the parameters. */
  readonly centre?: Figures;
  readonly draws: readonly Figures[];
  /** Figures from interleaved parts of a subsample. */
  readonly parts: readonly Figures[];
}

/** The length of `steps`, in standard errors. */
export const DELTA_STEP = 0.01;

/** Fewer draws than this leave too few in the tails to read percentiles from. */
export const DRAWS_FOR_PERCENTILES = 200;

function deviation(values: readonly number[]): number {
  const mean = sum(values.map((value) => value - values[0])) / values.length;
  return Math.sqrt(sum(values.map((value) => (value - values[0] - mean) ** 2)) / (values.length - 1));
}

/** Figures that are undefined in more than half of the replications get no error. */
function defined(values: readonly unknown[]): number[] | undefined {
  const numbers = values.filter((value): value is number => Number.isFinite(value));
  return numbers.length >= Math.max(2, values.length / 2) ? numbers : undefined;
}

/** The standard error from the parameters, and how far the interval reaches down and up. */
function parameterError({
  steps,
  centre,
  draws,
}: Replications<unknown>): [error: number, down: number, up: number] | undefined {
  if (steps.length > 0) {
    const slopes = steps.map(([down, up]) =>
      typeof down === "number" && typeof up === "number" ? up - down : Number.NaN,
    );
    const error = Math.hypot(...slopes) / (2 * DELTA_STEP);
    return Number.isFinite(error) ? [error, -Z_95 * error, Z_95 * error] : undefined;
  }
  const moves =
    typeof centre === "number" &&
    defined(draws)
      ?.map((value) => value - centre)
      .sort((a, b) => a - b);
  if (!moves) return undefined;
  const error = deviation(moves);
  if (draws.length < DRAWS_FOR_PERCENTILES) return [error, -Z_95 * error, Z_95 * error];
  return [error, percentile(moves, 0.025), percentile(moves, 0.975)];
}

function estimateOf(estimate: number | null, replications: Replications<unknown>): Estimate {
  const bare = { estimate, std_error: null, interval: null, monte_carlo_error: null };
  if (estimate === null || !Number.isFinite(estimate)) return { ...bare, estimate: null };
  const parts = defined(replications.parts);
  const monteCarlo = parts ? deviation(parts) / Math.sqrt(parts.length) : null;
  const found = parameterError(replications);
  if (!found) return { ...bare, monte_carlo_error: monteCarlo };
  const [error, down, up] = found;
  const widened = (reach: number, side: number): number =>
    monteCarlo ? side * Math.hypot(reach, Z_95 * monteCarlo) : reach;
  const interval = [estimate + widened(down, -1), estimate + widened(up, 1)] as const;
  return { estimate, std_error: error, interval, monte_carlo_error: monteCarlo };
}

/** The replications' spread is laid around the precise figure, so they may be computed more roughly. */
export function estimated<Figures>(figures: Figures, replications: Replications<Figures>): Estimated<Figures> {
  const visit = (value: unknown, own: Replications<unknown>): unknown => {
    if (value === null || typeof value === "number") return estimateOf(value, own);
    const below = (key: string | number): Replications<unknown> => {
      const pick = (other: unknown): unknown => (other as Record<string | number, unknown> | null | undefined)?.[key];
      return {
        steps: own.steps.map(([down, up]) => [pick(down), pick(up)]),
        centre: pick(own.centre),
        draws: own.draws.map(pick),
        parts: own.parts.map(pick),
      };
    };
    if (Array.isArray(value)) return value.map((item, n) => visit(item, below(n)));
    return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, visit(item, below(key))]));
  };
  return visit(figures, replications) as Estimated<Figures>;
}

/** A share's interval ends at 0 and 1. */
export function asShare(figure: Estimate): Estimate {
  const { interval } = figure;
  return { ...figure, interval: interval && [Math.max(0, interval[0]), Math.min(1, interval[1])] };
}
