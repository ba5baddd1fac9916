// A simulation's headline figures at one draw of the parameters.
import type { Budget } from "../budget/budget.js";
import { weightedMean } from "../numerics/statistics.js";
import { gather } from "../survey/sample.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { Balance } from "./balance.js";
import { blurredShareBelow } from "./distribution.js";
import { type Grouping, groupsAmong } from "./groups.js";
import { type Headline, headlineOf, type Levels, levelsOf, povertyLineOf } from "./headline.js";
import { drawnGains } from "./lives.js";
import { excessBurden } from "./lump-sum.js";
import { meansOf, revenueOf } from "./outcomes.js";
import { gainsOf, reformOf } from "./reform.js";
import { measuresOf, outcomesAndIncome } from "./regime.js";
import type { Trial } from "./uncertainty.js";
import { chancesOf, leastGain } from "./winners.js";

/** What stays the same from draw to draw. Lists by household are the whole population's. */
export interface ReformPlan {
  readonly reforms: readonly { readonly system: TaxSystem; readonly balance?: Balance }[];
  readonly groupings: readonly Grouping[];
  readonly scales?: Float64Array;
  readonly povertyLine?: number;
  readonly lumpSum: boolean;
  readonly seed: number;
}

/** Draws of the unobserved, over all households, behind the shares of winners and losers at each draw of the parameters. */
const DRAWS = 2400;

export function reformDraw(
  plan: ReformPlan,
  { behavior, baseline, positions }: Trial,
  centre?: readonly Headline[],
): Headline[] {
  const scales = plan.scales && gather(plan.scales, positions);
  const groupings = plan.groupings.map((grouping) => groupsAmong(grouping, positions));
  const { weights, households } = baseline.sample;
  const panel = { behavior, baseline, count: Math.ceil(DRAWS / households), seed: plan.seed };
  // The few households of a trial let their choices be kept, for the mechanical change in revenue.
  const choices = [...behavior.choices(baseline)];
  const first = outcomesAndIncome(baseline, choices, scales);
  const povertyLine = plan.povertyLine ?? povertyLineOf(first.disposable);
  const levels = (budget: Budget, { outcomes, disposable }: typeof first): Levels => {
    const means = meansOf(budget, outcomes);
    return {
      ...levelsOf(means, disposable, povertyLine),
      poverty_rate: blurredShareBelow(disposable, povertyLine),
      ...measuresOf(behavior, budget),
      ...(plan.lumpSum && { excess_burden: excessBurden(behavior, budget, means.net_tax) }),
    };
  };
  const before = levels(baseline, first);
  return plan.reforms.map(({ system, balance: fine }, r) => {
    const guess = fine && { ...fine, at: centre?.[r].balanced_at ?? fine.at };
    const { budget, balance } = reformOf(behavior, baseline, system, { means: before, precision: 1e-7, guess });
    const drawn = drawnGains(panel, baseline, budget);
    const [winners, losers] = ([1, -1] as const).map((sign) =>
      weightedMean(chancesOf(panel, drawn, leastGain(before.consumption), sign), weights),
    );
    const found = {
      behavior,
      baseline,
      budget,
      before,
      after: levels(budget, outcomesAndIncome(budget, behavior.choices(budget), scales)),
      balancedAt: balance?.at ?? null,
      unmovedRevenue: revenueOf(budget, choices),
      gains: gainsOf(behavior, baseline, budget),
      winners,
      losers,
    };
    return headlineOf(found, groupings);
  });
}
