// All that simulation knows of a model.
import type { Budget } from "../budget/budget.js";
import type { Jobs } from "../budget/jobs.js";

/**
 * Jobs with the chance that each is taken. A household may appear in several of these; over them all, its chances sum
 * to one. Continuous hours are held as quadrature nodes.
 */
export interface Choices extends Jobs {
  readonly probabilities: Float64Array;
}

/** A run of households with all that is unobserved drawn several times each. The draws are the same under any budget. */
export interface Draws {
  /** The job taken in each draw. */
  choose(budget: Budget): Jobs;
  /** `Behavior.equivalentVariation` in each draw, in the order of the jobs of `choose`. */
  equivalentVariation(baseline: Budget, reform: Budget): Float64Array;
}

/** By household. */
export interface Welfare {
  /** The expected equivalent variation. */
  readonly variation: Float64Array;
  /** The probabilities that the variation is above the threshold, and below its negative. */
  readonly winners: Float64Array;
  readonly losers: Float64Array;
}

/** A sample's expected choices and welfare. They are sums or quadrature, not averages of draws. */
export interface Expectations {
  choices(budget: Budget): Iterable<Choices>;
  /**
   * For each household, the expected untaxed sum that makes it as well off under `baseline` as under `reform`: positive
   * for a gain. The compensating variation is -equivalentVariation(reform, baseline).
   */
  equivalentVariation(baseline: Budget, reform: Budget): Float64Array;
  /** The same expectation, with the probabilities of a gain and of a loss larger than `threshold`. */
  welfare(baseline: Budget, reform: Budget, threshold: number): Welfare;
  /** Only where people miss the hours that they want, and welfare is measured at those: what they would choose. */
  desiredChoices?(budget: Budget): Iterable<Choices>;
  /** Further expected values by household that only this model has, by their JSON keys, such as `deadweight_loss`. */
  measures?(budget: Budget): Readonly<Record<string, Float64Array>>;
}

/**
 * How a sample's households respond to budgets, at given parameters. A household's results do not depend on which
 * others are in the sample.
 */
export interface Behavior extends Expectations {
  /**
   * Choices under `budget` when each household gets the untaxed sum that gives it its utility under `baseline`. A
   * calibrated behavior has none.
   */
  compensatedChoices(baseline: Budget, budget: Budget): Iterable<Choices>;
  /** For distributions and transitions. A household's draws depend only on the seed and its row in the survey. */
  draws(count: number, seed: number): Iterable<Draws>;
  /** The exact derivatives of the probabilities and of welfare with respect to θ[k], where the jobs do not move with θ. */
  derivative?(k: number): Expectations;
  /** If calibrated: 1 for a household whose observed job no taste explains. It keeps that job under every budget. */
  readonly unexplained?: Float64Array;
}

/** Choices that are made when simulating. */
export interface BehaviorSettings {
  /** Hausman's method, from 1 (the default) to 4. */
  readonly method?: number;
  /** Where wages come from in Dagsvik's model (default `realized`). */
  readonly wages?: WageSetting;
  /** Conditions each household's tastes on its observed job, so that the baseline is the survey itself. */
  readonly calibrate?: boolean;
}

/** `coarse` trades accuracy for speed, for standard errors and for first guesses. */
export type Resolution = "fine" | "coarse";

/**
 * Where wages come from, in a model that has a wage equation of its own:
 * - `realized`: from the equation, with its error correlated with tastes, as in the market that the survey shows.
 * - `independent`: from the equation, with its error independent of tastes.
 * - `given`: each person's own wage in the budget, which says nothing about tastes.
 */
export const WAGE_SETTINGS = ["realized", "independent", "given"] as const;
export type WageSetting = (typeof WAGE_SETTINGS)[number];
