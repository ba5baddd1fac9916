// One reform against the baseline, at the fit's parameters and in full detail.
import type { Budget } from "../budget/budget.js";
import { budgetUnder } from "../budget/scenario.js";
import { sum, weightedMean } from "../numerics/statistics.js";
import type { ReformOptions } from "../study/simulate.js";
import { gather } from "../survey/sample.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { withParameter } from "../tax/tax-system.js";
import type { Population } from "./analysis.js";
import { groupingsOf, scalesOf } from "./groupings.js";
import { type Grouping, groupsAmong, weightsIn } from "./groups.js";
import { type Headline, headlineOf, type Levels, levelsOf, povertyLineOf } from "./headline.js";
import type { HouseholdResults } from "./household-table.js";
import { asShare, type Estimate, type Estimated } from "./intervals.js";
import { drawnGains, type Lives, livesUnder } from "./lives.js";
import { excessBurden } from "./lump-sum.js";
import { meansOf, revenueOf } from "./outcomes.js";
import { gainsOf, type Reform } from "./reform.js";
import { measuresOf, type Regime, regimeOf, type Situation, situationOf } from "./regime.js";
import { panelOf, settleReform } from "./settle.js";
import type { ReformResult } from "./simulation.js";
import { chancesOf, drawingError, type Incidence, incidenceOf, leastGain, meanOrNull } from "./winners.js";

interface Summary {
  readonly regime: Regime;
  readonly levels: Levels;
}

/** The baseline, with all that every reform is measured by. */
export interface StatusQuo extends Summary {
  readonly population: Population;
  readonly situation: Situation;
  readonly groupings: readonly Grouping[];
  readonly scales?: Float64Array;
  readonly povertyLine: number;
  readonly drawn: { readonly panel: ReturnType<typeof panelOf>; readonly lives: Lives; readonly scales?: Float64Array };
}

export interface ComparedReform extends Reform, HouseholdResults {
  readonly system: TaxSystem;
  readonly regime: Regime;
  readonly headline: Headline;
  readonly incidence: Incidence;
  /** For each household of the panel, its chance of gaining and of losing. */
  readonly chances: readonly Float64Array[];
}

function summarize({ behavior }: Population, situation: Situation, povertyLine: number, lumpSum?: boolean): Summary {
  const { budget, outcomes, spread } = situation;
  const means = meansOf(budget, outcomes);
  const measures = measuresOf(behavior, budget);
  return {
    regime: { ...regimeOf(situation, povertyLine), ...measures },
    levels: {
      ...levelsOf(means, spread.disposable, povertyLine),
      ...measures,
      ...(lumpSum && { excess_burden: excessBurden(behavior, budget, means.net_tax) }),
    },
  };
}

export function statusQuoOf(population: Population, options: ReformOptions): StatusQuo {
  const { behavior, baseline } = population;
  const scales = scalesOf(population, options.equivalenceScale);
  const panel = panelOf(population, options.draws);
  const situation = situationOf(baseline, behavior.choices(baseline), scales);
  const povertyLine = options.povertyLine ?? povertyLineOf(situation.spread.disposable);
  return {
    population,
    situation,
    groupings: groupingsOf(population, ["decile", ...(options.by ?? [])], situation.outcomes.consumption, scales),
    scales,
    povertyLine,
    drawn: { panel, lives: livesUnder(panel, panel.baseline), scales: scales && gather(scales, panel.positions) },
    ...summarize(population, situation, povertyLine, options.lumpSum),
  };
}

export function compareReform(
  statusQuo: StatusQuo,
  system: TaxSystem,
  { lumpSum, bands }: ReformOptions,
): ComparedReform {
  const { population, levels: before, drawn } = statusQuo;
  const { behavior, baseline } = population;
  const { budget, balance } = settleReform(population, before, system);
  const situation = situationOf(budget, behavior.choices(budget), statusQuo.scales);
  const { regime, levels: after } = summarize(population, situation, statusQuo.povertyLine, lumpSum);
  const gains = gainsOf(behavior, baseline, budget);

  const { panel } = drawn;
  const settled = balance ? withParameter(system, system.balance as string, balance.at) : system;
  const panelBudget: Budget = budgetUnder(panel.baseline, settled);
  const comparison = {
    before: drawn.lives,
    after: livesUnder(panel, panelBudget),
    gains: drawnGains(panel, panel.baseline, panelBudget),
    least: leastGain(before.consumption),
    scales: drawn.scales,
    spread: statusQuo.situation.spread,
    edges: bands,
  };
  const chances = ([1, -1] as const).map((sign) => chancesOf(panel, comparison.gains, comparison.least, sign));
  const [winners, losers] = chances.map((own) => weightedMean(own, panel.baseline.sample.weights));
  const unmovedRevenue = revenueOf(budget, behavior.choices(baseline));
  const found = {
    behavior,
    baseline,
    budget,
    before,
    after,
    balancedAt: balance?.at ?? null,
    unmovedRevenue,
    gains,
    winners,
    losers,
  };
  return {
    system,
    budget,
    balance,
    regime,
    outcomes: situation.outcomes,
    gains,
    compensations: gainsOf(behavior, budget, baseline).map((gain) => 0 - gain),
    headline: headlineOf(found, statusQuo.groupings),
    incidence: incidenceOf(panel, comparison),
    chances,
  };
}

function withShares(levels: Estimated<Levels>): Estimated<Levels> {
  const participation = Object.entries(levels.participation).map(([name, share]) => [name, asShare(share)]);
  return { ...levels, participation: Object.fromEntries(participation), poverty_rate: asShare(levels.poverty_rate) };
}

export function resultOf(
  statusQuo: StatusQuo,
  compared: ComparedReform,
  { gains, ...headline }: Estimated<Headline>,
): ReformResult {
  const { population, situation, groupings } = statusQuo;
  const { baseline } = population;
  const { weights } = baseline.sample;
  const { panel } = statusQuo.drawn;
  const { quantiles, inequality, ...incidence } = compared.incidence;
  const isSubsample = panel.baseline.sample.households < population.fitted.study.sample.households;
  const [winners, losers] = [headline.winners, headline.losers].map(
    (share, n): Estimate => ({
      ...asShare(share),
      monte_carlo_error: drawingError(panel, compared.chances[n], isSubsample),
    }),
  );
  return {
    reform: compared.regime,
    balanced_by: compared.system.balance ?? null,
    balanced_at: compared.headline.balanced_at,
    equivalent_variation: { mean: compared.headline.equivalent_variation, quantiles, inequality },
    compensating_variation: { mean: weightedMean(compared.compensations, weights) },
    headline: {
      ...headline,
      baseline: withShares(headline.baseline),
      reform: withShares(headline.reform),
      winners,
      losers,
    },
    groups: groupings.map((grouping, n) => {
      const drawnGroups = groupsAmong(grouping, panel.positions).groups;
      const groups = grouping.groups.map((group, g) => {
        const own = weightsIn(group, weights);
        const drawn = weightsIn(drawnGroups[g], panel.baseline.sample.weights);
        return {
          label: group.label,
          share: sum(own) / sum(weights),
          baseline: meansOf(baseline, situation.outcomes, own),
          reform: meansOf(baseline, compared.outcomes, own),
          equivalent_variation: gains[n][g],
          winners: meanOrNull(compared.chances[0], drawn),
          losers: meanOrNull(compared.chances[1], drawn),
        };
      });
      return { by: grouping.by, groups };
    }),
    ...incidence,
  };
}
