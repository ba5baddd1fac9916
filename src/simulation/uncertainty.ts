// Computes an analysis again, roughly, at many draws of the parameters.
import type { Budget } from "../budget/budget.js";
import { thetaOf } from "../fits/fit.js";
import { type ParameterDraw, parameterDraws, replicatesOf } from "../fits/parameter-draws.js";
import { economyOf } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import type { Behavior } from "../models/behavior.js";
import { wageEquationsIn } from "../models/wages/stage.js";
import { type AnalysisOptions, jobsEach, type Population } from "./analysis.js";
import { DRAWS_FOR_PERCENTILES, type Repeats } from "./intervals.js";
import { partsOf, type Subsample, subsampleOf } from "./subsample.js";

/** How the intervals were made. */
export interface Uncertainty {
  /** Draws of the parameters that were tried, and those of them at which the analysis could not be done. */
  readonly draws: number;
  readonly failed: number;
  /** The households on which each draw was computed. */
  readonly households: number;
  /** Whether the draws are the fit's bootstrap replicates, or come from its covariance. */
  readonly source: "bootstrap" | "covariance" | null;
  readonly method: "normal" | "percentile" | null;
}

/** Some of a population's households, at some parameters and in coarse resolution. */
export interface Trial {
  readonly behavior: Behavior;
  readonly baseline: Budget;
  readonly positions: Int32Array;
}

/** One independent piece of work, which gives plain data. The centre, once known, may serve as a starting point. */
export type Unit<Figures> = (trial: Trial, centre?: Figures) => Figures;

export interface Repetition<Figures> extends Repeats<Figures> {
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

const DEFAULT_DRAWS = 50;
const DEFAULT_REPLICATES = 1000;
const PARTS = 10;
/** Each draw takes as many households as have this many jobs, within limits; more when percentiles are asked for. */
const EFFORT = { jobs: 12_000, least: 120, most: 1000, percentiles: 4 };

function trialOf({ fitted }: Population, { sample, positions }: Subsample, at: ParameterDraw): Trial {
  const economy = economyOf(fitted, sample, at);
  return { behavior: economy.behavior(at.theta, "coarse"), baseline: economy.baseline, positions };
}

function ridgeWarnings({ fitted }: Population): string[] {
  const names = fitted.fit.parameters.filter(({ status }) => status === "on_ridge").map(({ name }) => name);
  if (names.length === 0 || replicatesOf(fitted.fit)) return [];
  return [
    `The fit lies on a ridge (${listSome(names)}). Normal draws of the parameters leave it, so the intervals may be far off. Estimate again with --bootstrap, or fix or drop those parameters.`,
  ];
}

/** What draws from the covariance leave out, and a bootstrap does not. */
function narrownessWarnings({ fitted: { fit } }: Population): string[] {
  const imputed = Object.keys(fit.first_stage_errors ? {} : wageEquationsIn(fit.stages)).map((name) => `"${name}"`);
  const reasons = [
    ...(imputed.length > 0 ? [`they take the wage equation of ${imputed.join(" and ")} as known`] : []),
    ...(fit.model === "hausman" ? ["the Hessian of Hausman's likelihood tends to understate the errors"] : []),
  ];
  if (reasons.length === 0 || replicatesOf(fit)) return [];
  return [`The intervals may be too narrow: ${reasons.join(", and ")}. Estimate with --bootstrap to allow for that.`];
}

/** With no more draws than parameters and one, the draws cannot be turned to have the estimated covariance. */
function scarcityWarnings({ fitted: { fit } }: Population, draws: number): string[] {
  const free = fit.parameters.filter(({ std_error }) => std_error !== null).length;
  if (draws > free + 1 || replicatesOf(fit)) return [];
  return [
    `${count(draws, "draw")} are too few for ${count(free, "parameter")}, so the intervals' width is partly chance. Use --intervals ${Math.max(DEFAULT_DRAWS, 2 * free)} or more.`,
  ];
}

export function repeat<Figures>(
  population: Population,
  unit: Unit<Figures>,
  { intervals: asked, onProgress }: AnalysisOptions,
): Repetition<Figures> {
  const { fitted, baseline, ranks, seed } = population;
  const estimate = { theta: thetaOf(fitted.fit), stages: fitted.fit.stages };
  const faults: string[] = [];
  const run = (some: Subsample, at: ParameterDraw, centre?: Figures): Figures[] => {
    try {
      return [unit(trialOf(population, some, at), centre)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.faults[0]);
      return [];
    }
  };
  const parts = population.isSubsample
    ? partsOf(baseline.sample, PARTS, ranks).flatMap((part) => run(part, estimate))
    : [];
  const replicates = replicatesOf(fitted.fit)?.slice(0, asked ?? DEFAULT_REPLICATES);
  const intervals = replicates?.length ?? asked ?? DEFAULT_DRAWS;
  const wanted = replicates ?? parameterDraws(fitted.fit, intervals, seed);
  const none = { draws: [], parts, uncertainty: { draws: 0, failed: 0, households: 0, source: null, method: null } };
  if (wanted.length === 0) return { ...none, warnings: [] };

  const usual = Math.min(EFFORT.most, Math.max(EFFORT.least, Math.round(EFFORT.jobs / jobsEach(fitted, "coarse"))));
  const some = subsampleOf(
    baseline.sample,
    usual * (intervals >= DRAWS_FOR_PERCENTILES ? EFFORT.percentiles : 1),
    ranks,
    seed,
  );
  faults.length = 0;
  const [centre] = run(some, estimate);
  if (centre === undefined) {
    return {
      ...none,
      warnings: [`There are no intervals, as the analysis fails on the households taken for them: ${faults[0]}`],
    };
  }
  const draws = wanted.flatMap((draw, done) => {
    onProgress?.({ task: "Drawing parameters", done, total: wanted.length });
    return run(some, draw, centre);
  });
  const failed = intervals - draws.length;
  const isUsable = failed <= intervals / 2;
  const outcome = isUsable ? "The intervals leave them out, and may be too narrow." : "That is too many for intervals.";
  const failure = `${failed} of ${count(intervals, "draw")} of the parameters failed. ${outcome} The first: ${faults[0] ?? "it fell outside the bounds."}`;
  const method = draws.length >= DRAWS_FOR_PERCENTILES ? "percentile" : "normal";
  const fewer = `The fit has only ${count(intervals, "bootstrap replicate")} to give intervals. For more, estimate again with --bootstrap ${asked}.`;
  return {
    centre,
    draws: isUsable ? draws : [],
    parts,
    uncertainty: {
      draws: intervals,
      failed,
      households: some.sample.households,
      source: replicates ? "bootstrap" : "covariance",
      method: isUsable ? method : null,
    },
    warnings: [
      ...ridgeWarnings(population),
      ...(isUsable ? [...narrownessWarnings(population), ...scarcityWarnings(population, intervals)] : []),
      ...(failed > 0 ? [failure] : []),
      ...(asked && asked > intervals ? [fewer] : []),
    ],
  };
}
