// The figures of a reform that get intervals.
import type { Budget } from "../budget/budget.js";
import { hasSameResources } from "../budget/scenario.js";
import type { Behavior } from "../models/behavior.js";
import { weightedMean } from "../numerics/statistics.js";
import { type Distribution, quantileOf, shareBelow } from "./distribution.js";
import { type Grouping, weightsIn } from "./groups.js";
import { inequalityOf } from "./inequality.js";
import { changeIn, type Means, ratio } from "./outcomes.js";
import { type Decomposition, decompose, welfareRevenue } from "./reform.js";
import { meanOrNull } from "./winners.js";

export interface Levels extends Means {
  /** Of disposable income. */
  readonly gini: number | null;
  readonly poverty_rate: number;
  readonly deadweight_loss?: number;
  /** Against lump-sum taxes, where that was asked for. */
  readonly excess_burden?: number | null;
}

export interface Headline {
  readonly baseline: Levels;
  readonly reform: Levels;
  readonly change: Levels;
  readonly balanced_at: number | null;
  readonly decomposition: Decomposition;
  readonly equivalent_variation: number;
  /** Mean equivalent variation plus the change in revenue, over baseline revenue: the excess burden that is removed. */
  readonly efficiency_gain: number | null;
  readonly winners: number;
  readonly losers: number;
  /** Mean equivalent variation, by grouping and then group. */
  readonly gains: readonly (readonly (number | null)[])[];
}

/** 60% of the median. */
export function povertyLineOf(disposable: Distribution): number {
  return 0.6 * quantileOf(disposable, 0.5);
}

export function levelsOf(means: Means, disposable: Distribution, povertyLine: number): Levels {
  return { ...means, gini: inequalityOf(disposable).gini, poverty_rate: shareBelow(disposable, povertyLine) };
}

function changeInLevels(before: Levels, after: Levels): Levels {
  const others = (["gini", "poverty_rate", "deadweight_loss", "excess_burden"] as const).flatMap((key) => {
    const [first, second] = [before[key], after[key]];
    if (first === undefined || second === undefined) return [];
    return [[key, first === null || second === null ? null : second - first]];
  });
  return { ...changeIn(before, after), ...Object.fromEntries(others) };
}

export interface Findings {
  readonly behavior: Behavior;
  readonly baseline: Budget;
  readonly budget: Budget;
  readonly before: Levels;
  readonly after: Levels;
  readonly balancedAt: number | null;
  /** Revenue under the reform from the baseline's jobs. */
  readonly unmovedRevenue: number;
  readonly gains: Float64Array;
  readonly winners: number;
  readonly losers: number;
}

function efficiencyGain({ behavior, baseline, budget, before, after }: Findings, gain: number): number | null {
  // A windfall in wages or income is no gain in efficiency.
  if (!hasSameResources(baseline, budget)) return null;
  const raised = welfareRevenue(behavior, baseline, before.net_tax);
  return ratio(gain + (welfareRevenue(behavior, budget, after.net_tax) - raised), raised);
}

export function headlineOf(found: Findings, groupings: readonly Grouping[]): Headline {
  const { baseline, before, after, gains, winners, losers } = found;
  const { weights } = baseline.sample;
  const change = changeInLevels(before, after);
  const gain = weightedMean(gains, weights);
  return {
    baseline: before,
    reform: after,
    change,
    balanced_at: found.balancedAt,
    decomposition: decompose(before, after, found.unmovedRevenue),
    equivalent_variation: gain,
    efficiency_gain: efficiencyGain(found, gain),
    winners,
    losers,
    gains: groupings.map(({ groups }) => groups.map((group) => meanOrNull(gains, weightsIn(group, weights)))),
  };
}
