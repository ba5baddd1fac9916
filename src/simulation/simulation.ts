// What `simulate` gives.

import type { Coverage } from "./analysis.js";
import type { Headline } from "./headline.js";
import type { Estimate, Estimated } from "./intervals.js";
import type { ModelFit } from "./model-fit.js";
import type { Means } from "./outcomes.js";
import type { Regime } from "./regime.js";
import type { Uncertainty } from "./uncertainty.js";
import type { Incidence } from "./winners.js";

export interface GroupResult {
  readonly label: string;
  /** Of all households. */
  readonly share: number;
  readonly baseline: Means;
  readonly reform: Means;
  readonly equivalent_variation: Estimate;
  /** Shares of the group, from draws. */
  readonly winners: number | null;
  readonly losers: number | null;
}

export interface ReformResult extends Omit<Incidence, "quantiles" | "inequality"> {
  readonly reform: Regime;
  /** The name and solved value of the reform's `balance` parameter, or null if it has none. */
  readonly balanced_by: string | null;
  readonly balanced_at: number | null;
  /** Positive for a gain. */
  readonly equivalent_variation: { readonly mean: number } & Pick<Incidence, "quantiles" | "inequality">;
  /** What households could give up under the reform and be as well off as before: positive for a gain. */
  readonly compensating_variation: { readonly mean: number };
  /** The main figures, each with its interval and Monte Carlo error. */
  readonly headline: Estimated<Omit<Headline, "gains">>;
  /** The first grouping is always by decile of expected baseline income. */
  readonly groups: readonly { readonly by: string; readonly groups: readonly GroupResult[] }[];
}

/** The first reform's results also stand at the top. */
export interface Simulation extends Coverage, ReformResult {
  readonly baseline: Regime;
  readonly reforms: readonly ReformResult[];
  /** Head taxes that leave every household its baseline utility. Null unless asked for. */
  readonly lump_sum: Regime | null;
  readonly poverty_line: number;
  readonly equivalence_scale: string | null;
  readonly model_fit: ModelFit;
  readonly uncertainty: Uncertainty;
  /** The draws behind winners and losers, profiles, mobility and transitions. */
  readonly draws: { readonly households: number; readonly each: number; readonly seed: number };
  readonly warnings: readonly string[];
}
