// What a model must provide. Estimation sees only its likelihood, and simulation only its behavior.
import type { z } from "zod";
import type { Budget } from "../budget/budget.js";
import type { ErrorKind } from "../estimation/covariance.js";
import type { ModelEstimate } from "../estimation/maximum-likelihood.js";
import type { Parameter } from "../estimation/parameters.js";
import type { Problem } from "../estimation/problem.js";
import type { Node } from "../formula/graph.js";
import type { KeyPath, Placed } from "../input/place.js";
import type { Rows, Vector } from "../numerics/linear-algebra.js";
import type { Sample } from "../survey/sample.js";
import type { Check } from "../survey/selection.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { Behavior, BehaviorSettings, Resolution, WageSetting } from "./behavior.js";
import type { Names } from "./names.js";
import type { CommonSpec } from "./spec.js";
import type { FirstStage } from "./wages/first-stage.js";

export interface Model<Spec extends CommonSpec = CommonSpec> {
  /** The whole spec: `commonSchema` extended by the model's own keys. */
  readonly schema: z.ZodType<Spec>;
  /** Whether a row of the survey is one alternative. Otherwise it is a household. */
  readonly rowsAreAlternatives?: boolean;
  /** Resolves the spec's formulas. No row has been looked at yet. */
  bind(spec: Placed<Spec>, names: Names, tax: TaxSystem): BoundModel;
}

/** What earlier stages, such as a wage equation, have estimated. It is saved in the fit as JSON: no microdata. */
export type Stages = Readonly<Record<string, unknown>>;

export interface BoundModel {
  /** Rows that lack a cell which these formulas need are left out, and counted. */
  readonly needs: readonly Placed<Node>[];
  readonly checks: readonly Check[];
  /** Where rows are alternatives, what says whose they are. */
  readonly group?: Placed<Node>;
  /** In a panel, what says whose choices they are. */
  readonly person?: Placed<Node>;
  /** In a model of labor supply, the budgets as the survey has them: no wage is imputed or predicted. */
  surveyed?(sample: Sample): Budget;
  /**
   * About how many numbers the likelihood stores for each household, if it is a logit on points that is linear in its
   * parameters and has no earlier stage. Building such a likelihood takes longer than maximizing it.
   */
  linearSize?(): number | undefined;
  /** Runs any earlier stages on the sample, and builds the likelihood. */
  problem(sample: Sample, context: ProblemContext): ModelProblem;
  /**
   * Only models of labor supply have one. The sample need not be the one that was estimated on. The fitted θ is for a
   * model whose own parameters predict the wages that the survey lacks.
   */
  economy?(sample: Sample, stages: Stages, fitted: Vector): Economy;
  /**
   * Draws each household's outcomes by plain utility maximization, sharing no shortcut with the likelihood.
   * The sample may hold a row of the survey several times, so draws are keyed by position.
   */
  synthesize?(sample: Sample, stages: Stages, theta: Vector, seed: number): Outcome[];
}

/** Drawn values, one for each of the sample's rows, of the formula at `key` in the spec: `["workers", "wife", "hours"]`. */
export interface Outcome {
  readonly key: KeyPath;
  readonly values: Float64Array;
}

export interface ProblemContext {
  readonly seed: number;
  readonly threads: number;
  /** Lays the user's starts, bounds and fixed values over the model's own. */
  applyUserSettings(defaults: readonly Parameter[]): Parameter[];
  /** Leaves the starts as `applyUserSettings` gives them: the model runs no quick fit to find better ones. */
  readonly keepsStarts?: boolean;
  /** Earlier stages that are taken as given, and not estimated again. */
  readonly stages?: Stages;
  /** Called for each wage equation that is estimated and can be trusted. */
  onFirstStage?(stage: FirstStage): void;
}

export interface ModelProblem extends Problem {
  readonly stages?: Stages;
  /** Where a contribution joins several of the sample's households, as in a panel: the one that each belongs to. */
  readonly units?: Int32Array;
  /** Completes "N households have ...", for those whose likelihood is undefined at the start, with the remedy. */
  readonly whenUndefined: string;
  /** Where what is maximized is no likelihood: for each parameter, each household's influence on its estimate. */
  influence?(): readonly Float64Array[] | undefined;
  /** With latent classes: by class and then contribution, the probability of membership given the choices. */
  classPosteriors?(theta: Vector): Float64Array[];
  /** What the model itself has to say about an estimate. */
  diagnose?(estimate: ModelEstimate, errors: ErrorKind): ModelDiagnostics;
}

export interface DerivedQuantity {
  readonly name: string;
  readonly of: (theta: Vector) => number;
}

export interface ModelDiagnostics {
  /** Where what was maximized is no likelihood, as in two steps: these take the place of the estimate's own. */
  readonly covariance?: Rows;
  readonly logLikelihood?: number;
  readonly warnings?: readonly string[];
  /** Reasons why the estimate cannot be trusted although the search converged. */
  readonly failures?: readonly string[];
  /** Saved under the fit's `diagnostics.model`, by JSON key. */
  readonly diagnostics?: Readonly<Record<string, unknown>>;
  /** Functions of the parameters that the table also shows, with standard errors by the delta method. */
  readonly derived?: readonly DerivedQuantity[];
  /** Sentences for the foot of the parameter table. */
  readonly notes?: readonly string[];
}

/** A sample's households under the spec's own tax system. */
export interface Economy {
  readonly baseline: Budget;
  /** The ways of simulating that the model offers, numbered from 1, each in a few words. Most models have no choice. */
  readonly methods?: readonly string[];
  /** Only a model that explains wages itself has a choice of where they come from. The first is the default. */
  readonly wageSettings?: readonly WageSetting[];
  /** Where the model rounds observed hours to points: the rounded hours of each worker who chooses. */
  assignedHours?(): Float64Array[];
  /** θ is in the order of the fit's parameters. */
  behavior(theta: Vector, resolution: Resolution, settings?: BehaviorSettings): Behavior;
}
