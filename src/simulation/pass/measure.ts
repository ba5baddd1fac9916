// What a pass computes on each block of households.
import type { Budget } from "../../budget/budget.js";
import type { Behavior, Choices, Resolution } from "../../models/behavior.js";
import type { Economy } from "../../models/model.js";
import type { Histogram } from "../distribution/distribution.js";
import type { Policy } from "./policy.js";

/** Consecutive households of one segment, at one value of the parameters. Lists go by household. */
export interface Block {
  /** The place of its first household in the set that the pass runs over. */
  readonly first: number;
  readonly positions: Int32Array;
  /** How many households, persons and children each stands for. Without a household size, persons are households. */
  readonly weights: Float64Array;
  readonly persons: Float64Array;
  readonly children?: Float64Array;
  readonly scales?: Float64Array;
  /** Budgets are in the survey's prices. Results are reported in these. */
  readonly prices: number;
  readonly economy: Economy;
  readonly behavior: Behavior;
  /**
   * Whether `behavior` holds derivatives in place of probabilities and welfare. Sums then leave out whatever does not
   * depend on the parameters.
   */
  readonly isDerivative: boolean;
  budgetUnder(policy: Policy): Budget;
  /** `behavior.choices`, computed once for all measures. */
  choices(budget: Budget): readonly Choices[];
}

export interface Measure<Args, Sums> {
  /** Its key in `MEASURES`. */
  readonly name: string;
  /** Whether its sums are linear in the model's `Expectations`, so that it can be run on their exact derivatives. */
  readonly isLinear?: boolean;
  /** Arguments are plain data. Results by household go into shared arrays among them. */
  compute(block: Block, args: Args, histogram: (name: string) => Histogram): Sums;
}

export interface QuerySettings {
  /** Also give the derivatives of the sums along each direction of the estimates' errors, or `only` those. */
  readonly slopes?: boolean | "only";
  /** These three replace the pass's own. */
  readonly resolution?: Resolution;
  readonly calibrate?: boolean;
  readonly prices?: number;
}

export interface Query<Sums = unknown> extends QuerySettings {
  readonly measure: string;
  readonly args: unknown;
  /** Never set: it carries the type of the answer. */
  readonly answer?: Sums;
}

export function query<Args, Sums>(measure: Measure<Args, Sums>, args: Args, settings?: QuerySettings): Query<Sums> {
  return { measure: measure.name, args, ...settings };
}
