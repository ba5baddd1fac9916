// What a search for the best tax gives.
import type { TaxFile } from "../../tax/tax-file.js";
import type { Estimate } from "../intervals/intervals.js";
import type { Uncertainty } from "../intervals/uncertainty.js";
import type { Extrapolation } from "./extrapolation.js";
import type { Bounds } from "./search.js";
import type { WelfareCriterion, WelfareSpread } from "./social-welfare.js";

/** A searched parameter's best value. It has no error on a bound, beside infeasible values, or where the top has no curvature. */
export interface BestParameter extends Estimate {
  readonly bounds: Bounds;
  readonly on_bound: "lower" | "upper" | null;
  /** The values at which the other parameters can be set so that the gain is within a tenth of the best. */
  readonly near_best: Bounds;
}

export interface ConditionResult {
  readonly condition: string;
  /** The values of its two sides under the best tax. */
  readonly left: number;
  readonly right: number;
  /** Whether social welfare would be higher without it. */
  readonly binds: boolean;
}

export interface LocalPeak {
  readonly values: Readonly<Record<string, number>>;
  readonly gain_percent: number;
}

/** The best tax by one criterion. */
export interface BestTax {
  readonly criterion: WelfareCriterion;
  readonly best: Readonly<Record<string, number>>;
  readonly balanced_by: string | null;
  readonly balanced_at: number | null;
  /** The equally distributed equivalent, in money. */
  readonly social_welfare: { readonly baseline: number; readonly reform: number; readonly gain_percent: number };
  readonly parameters: Readonly<Record<string, BestParameter>>;
  /** With errors that allow for the best values' moving with the estimates. */
  readonly estimates: { readonly balanced_at: Estimate; readonly gain_percent: Estimate };
  readonly conditions: readonly ConditionResult[];
  readonly household_welfare: { readonly baseline: WelfareSpread; readonly reform: WelfareSpread };
  /** Null if the rates cannot be computed. A warning then says why. */
  readonly tax_rates: Extrapolation | null;
  readonly search: {
    readonly starts: number;
    /** Lower peaks on which some starts ended. */
    readonly other_peaks: readonly LocalPeak[];
    readonly converged: boolean;
  };
  readonly uncertainty: Uncertainty;
  /** The reform at the best values, as `simulate` takes it. */
  readonly tax_file: TaxFile;
}

/** The first criterion's results also stand at the top. */
export interface TaxDesign extends BestTax {
  /** The reform's, as it is written. */
  readonly title: string;
  /** One for each criterion: the aversions, and then the rank weights. */
  readonly frontier: readonly BestTax[];
  /** The taxes that were tried, and those of them that could not be balanced or simulated. */
  readonly points: { readonly tried: number; readonly infeasible: number };
  readonly warnings: readonly string[];
}
