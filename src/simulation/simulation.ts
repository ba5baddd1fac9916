// What `simulate` gives.

import type { Estimate, Estimated } from "./intervals/intervals.js";
import type { Uncertainty } from "./intervals/uncertainty.js";
import type { Means } from "./means.js";
import type { ModelFit } from "./model-fit.js";
import type { GroupGains, Headline } from "./reform/headline.js";
import type { Incidence } from "./reform/incidence.js";
import type { PopulationTotals } from "./reform/totals.js";
import type { Regime } from "./regime.js";
import type { Coverage } from "./simulator.js";

export interface GroupResult {
  readonly label: string;
  /** Of all households. */
  readonly share: number;
  readonly baseline: Means;
  readonly reform: Means;
  readonly equivalent_variation: Estimate;
  /** Shares of the group's households; and under `shares`, the same with their intervals. */
  readonly winners: number | null;
  readonly losers: number | null;
  readonly shares: Estimated<Pick<GroupGains, "winners" | "losers">>;
}

/** What is known of a reform from sums alone. */
export interface ReformSummary {
  /** The name and solved value of the reform's `balance` parameter, or null if it has none. */
  readonly balanced_by: string | null;
  readonly balanced_at: number | null;
  readonly totals: PopulationTotals;
  /** The main figures, each with its interval. */
  readonly headline: Estimated<Omit<Headline, "groups">>;
  /** Households gain and revenue does not fall, so that the marginal value of public funds is infinite. */
  readonly pays_for_itself: boolean;
  /** The first grouping is always by decile of expected baseline income. */
  readonly groups: readonly { readonly by: string; readonly groups: readonly GroupResult[] }[];
}

export interface ReformResult extends ReformSummary, Omit<Incidence, "quantiles" | "inequality"> {
  readonly reform: Regime;
  /** Positive for a gain. */
  readonly equivalent_variation: { readonly mean: number } & Pick<Incidence, "quantiles" | "inequality">;
  /** What households could give up under the reform and be as well off as before: positive for a gain. */
  readonly compensating_variation: { readonly mean: number };
}

/** The first reform's results also stand at the top. */
export interface Simulation extends Coverage, ReformResult {
  readonly baseline: Regime;
  readonly reforms: readonly ReformResult[];
  /** Head taxes that leave every household its baseline utility. Null unless asked for. */
  readonly lump_sum: Regime | null;
  readonly poverty_line: number;
  readonly equivalence_scale: string | null;
  /** The formula that counts children for child poverty, or null. */
  readonly children: string | null;
  readonly calibrated: boolean;
  /** If calibrated, how many of the survey's households stay as observed because no taste explains their job. */
  readonly unexplained: number | null;
  readonly model_fit: ModelFit;
  readonly uncertainty: Uncertainty;
  /** The draws behind quantiles of gains, profiles, mobility and transitions. */
  readonly draws: { readonly households: number; readonly each: number; readonly seed: number };
  readonly warnings: readonly string[];
}
