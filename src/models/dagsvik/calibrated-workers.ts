// How workers respond once their tastes are conditioned on their observed hours.
import type { Budget } from "../../budget/budget.js";
import { memoize } from "../../numerics/memoize.js";
import type { HouseholdWelfare } from "../household-welfare.js";
import { meanTasteAtWage, observedJobTest, workerTaste } from "./calibration.js";
import { Envelope } from "./envelope.js";
import { bestOnSegments, type SurplusSegment, surplusSegments, variationOnSegments } from "./exact-choice.js";
import type { DagsvikHouseholds, SolvedLine } from "./households.js";
import type { JobList } from "./job-list.js";
import { Line, LONGEST, SHORTEST } from "./line.js";
import { cachedSchedules } from "./line-builders.js";
import { type TasteDistribution, tasteQuantile, truncatedTastes } from "./tastes.js";
import { welfareOnLines } from "./welfare.js";

/** `i` is a position in the block. All but `has` are only for the workers that it has. */
export interface CalibratedWorkers {
  /** Whether this is a worker whose hours some taste explains. */
  has(i: number): boolean;
  addJobs(jobs: JobList, budget: Budget, i: number): void;
  welfare(baseline: Budget, reform: Budget, i: number, threshold: number): HouseholdWelfare;
  /** The log κ below which this share of the worker's posterior lies. */
  quantile(i: number, share: number): number;
}

/** Workers' choices and welfare at a known taste. */
export interface ExactChoices {
  hours(budget: Budget, i: number, logTaste: number): number;
  variation(baseline: Budget, reform: Budget, i: number, logTaste: number): number;
}

export function exactChoices({ sample, preferences }: DagsvikHouseholds): ExactChoices {
  const segments = memoize((_: Budget) => new Array<SurplusSegment[] | undefined>(sample.hours.length));
  const segmentsOn = (budget: Budget, i: number): SurplusSegment[] => {
    const known = segments(budget);
    known[i] ??= surplusSegments(sample, budget, i);
    return known[i];
  };
  return {
    hours(budget, i, logTaste): number {
      const best = bestOnSegments(preferences, segmentsOn(budget, i), logTaste);
      return observedJobTest(sample, budget, i)(best) ? sample.hours[i] : best.hours;
    },
    variation: (baseline, reform, i, logTaste) =>
      variationOnSegments(preferences, segmentsOn(baseline, i), segmentsOn(reform, i), logTaste),
  };
}

/** An interval of tastes is summed over at so many equally likely values. */
const KINK_NODES = 64;

export function exactWorkers(households: DagsvikHouseholds, survey: Budget): CalibratedWorkers {
  const { hours, wages } = households.sample;
  const exact = exactChoices(households);
  const tastes = Array.from(hours, (own, i) => (own > 0 ? workerTaste(households, survey, i) : undefined));
  const quantile = (i: number, share: number): number => {
    const own = tastes[i];
    return typeof own === "object" ? tasteQuantile(own, share) : (own ?? Number.NaN);
  };
  const nodesOf = (i: number): number[] => {
    const count = typeof tastes[i] === "object" ? KINK_NODES : 1;
    return Array.from({ length: count }, (_, n) => quantile(i, (n + 0.5) / count));
  };
  return {
    has: (i) => tastes[i] !== undefined,
    quantile,
    addJobs(jobs, budget, i): void {
      const nodes = nodesOf(i);
      for (const logTaste of nodes) jobs.add(exact.hours(budget, i, logTaste), wages[i], 1 / nodes.length);
    },
    welfare(baseline, reform, i, threshold): HouseholdWelfare {
      const gains = nodesOf(i).map((logTaste) => exact.variation(baseline, reform, i, logTaste));
      const limit = threshold * (1 + 1e-7);
      const mean = (value: (gain: number) => number): number =>
        gains.reduce((sum, gain) => sum + value(gain), 0) / gains.length;
      return {
        variation: mean((gain) => gain),
        winners: mean((gain) => Number(gain > limit)),
        losers: mean((gain) => Number(gain < -limit)),
      };
    },
  };
}

const [UNEXPLAINED, AT_TANGENCY, AT_KINK] = [0, 1, 2];

/** What `smoothedWorkers` holds fixed: which workers are explained, and which of those are at a kink. */
export function workerKinds(households: DagsvikHouseholds, survey: Budget): Uint8Array {
  return Uint8Array.from(households.sample.hours, (hours, i) => {
    const taste = hours > 0 ? workerTaste(households, survey, i) : undefined;
    return taste === undefined ? UNEXPLAINED : typeof taste === "object" ? AT_KINK : AT_TANGENCY;
  });
}

/** The spacing of a worker's grid near the observed hours, as a share of `max_hours`, and its growth from there on. */
const SPACING = 1 / 64;
const GROWTH = 1.15;

function gridAround(hours: number, maxHours: number): Float64Array {
  const grid = [Math.min(SHORTEST * maxHours, hours / 2), hours];
  for (let step = SPACING * maxHours, distance = step; distance < maxHours; step *= GROWTH, distance += step) {
    if (hours - distance > 2 * grid[0]) grid.push(hours - distance);
    if (hours + distance < LONGEST * maxHours) grid.push(hours + distance);
  }
  return Float64Array.from(grid).sort();
}

/**
 * With one known taste, a worker's response is a step function of θ, and differences of it are useless. So here each
 * worker chooses on a grid through the observed hours, and has all the tastes that choose those hours on it.
 */
export function smoothedWorkers(households: DagsvikHouseholds, survey: Budget, kinds: Uint8Array): CalibratedWorkers {
  const { sample, preferences, distribution, tasteRule } = households;
  const { hours, wages, maxHours, subsistence } = sample;
  const [before, after] = [new Envelope(), new Envelope()];
  const lines = [0, 1].map(() => new Line(preferences, new Float64Array(0)));
  const grids = Array.from(hours, (own, i) => {
    const grid = kinds[i] === UNEXPLAINED ? new Float64Array(0) : gridAround(own, maxHours);
    return new Line(preferences, grid);
  });

  /** Builds the line in one of the two buffers, with the observed hours exactly as they are. */
  function lineOn(budget: Budget, i: number, buffer: number): SolvedLine & { readonly observed: number } {
    const line = lines[buffer];
    const { schedules } = cachedSchedules(budget, maxHours);
    line.useGridOf(grids[i]);
    line.trace(schedules, i, schedules.wages[i], subsistence[i]);
    const isObserved = observedJobTest(sample, budget, i);
    let observed = line.length - 1;
    while (observed >= 0 && !isObserved({ hours: line.hours[observed], surplus: line.surplus[observed] })) observed--;
    return { line, envelope: buffer === 0 ? before : after, observed };
  }

  const tastes = Array.from(kinds, (kind, i): TasteDistribution | undefined => {
    if (kind === UNEXPLAINED) return undefined;
    const { line, envelope, observed } = lineOn(survey, i, 0);
    envelope.solve(line);
    const step = envelope.points.subarray(0, envelope.length).indexOf(observed);
    if (step < 0) return undefined;
    const [from, to] = [envelope.thresholds[step + 1], envelope.thresholds[step]];
    const isEven = kind === AT_TANGENCY && to - from < Infinity;
    const own = isEven
      ? truncatedTastes((from + to) / 2, 10 * (to - from), from, to)
      : truncatedTastes(meanTasteAtWage(households, survey, i), distribution.tasteSd, from, to);
    return Math.abs(own.change) > 0 ? own : undefined;
  });
  const tastesOf = (i: number): TasteDistribution => tastes[i] as TasteDistribution;

  return {
    has: (i) => tastes[i] !== undefined,
    quantile: (i, share) => tasteQuantile(tastesOf(i), share),
    addJobs(jobs, budget, i): void {
      const { line, envelope, observed } = lineOn(budget, i, 0);
      envelope.solve(line);
      if (observed >= 0) line.hours[observed] = hours[i];
      jobs.addPoints(line, envelope, tastesOf(i), wages[i], 1);
    },
    welfare: (baseline, reform, i, threshold) =>
      welfareOnLines(lineOn(baseline, i, 0), lineOn(reform, i, 1), tastesOf(i), tasteRule(baseline, reform), threshold),
  };
}
