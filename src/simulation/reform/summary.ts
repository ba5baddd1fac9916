// The second pass: reforms' totals, headline figures and groups, with their intervals.
import type { TaxSystem } from "../../tax/tax-system.js";
import { type DetailedBaseline, simulateBaseline } from "../baseline.js";
import { asShare, type Estimate, type Estimated, estimated } from "../intervals/intervals.js";
import { type Uncertainty, usesDeltaMethod } from "../intervals/uncertainty.js";
import { mapValues, meansOf, type OutcomeSums } from "../means.js";
import { regimeDistributions } from "../measures/distributions.js";
import { groupTotals } from "../measures/group-totals.js";
import { variationTotal } from "../measures/welfare.js";
import type { ReformOptions } from "../options.js";
import { query } from "../pass/measure.js";
import { type Answer, runPasses } from "../pass/pass.js";
import { usualGroupings } from "../population/groupings.js";
import { incomeIndicesOf, povertyLineOf } from "../regime.js";
import type { ReformSummary } from "../simulation.js";
import type { Simulator } from "../simulator.js";
import type { Balance } from "./balance.js";
import { type BalancedReform, balanceReform } from "./balanced-reform.js";
import { comparisonQueries, headlineErrors, type ReformComparisonOptions, reformSumsOf } from "./comparison.js";
import { type Headline, headlineOf, type Levels, paysForItself, type ReformSums } from "./headline.js";

export interface SummarizedReform extends BalancedReform {
  readonly summary: ReformSummary;
  readonly sums: ReformSums;
  readonly distributions: Answer<void>;
  /** The total compensating variation, if details were asked for. */
  readonly compensation?: number;
}

export interface ReformSummaries {
  readonly reforms: readonly SummarizedReform[];
  readonly povertyLine: number;
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

/** The baseline as `summarizeReforms` needs it. It serves any number of calls with the same options. */
export function baselineForReforms(
  simulator: Simulator,
  { by = [], intervals, lumpSum }: ReformOptions,
): Promise<DetailedBaseline> {
  return simulateBaseline(simulator, {
    by: ["decile", ...by, ...usualGroupings(simulator.population)],
    slopes: usesDeltaMethod(simulator, intervals),
    details: true,
    lumpSum,
  });
}

function withShares(levels: Estimated<Levels>): Estimated<Levels> {
  const { participation, poverty_rate, child_poverty_rate } = levels;
  return {
    ...levels,
    participation: mapValues(participation, asShare),
    poverty_rate: asShare(poverty_rate),
    ...(child_poverty_rate && { child_poverty_rate: asShare(child_poverty_rate) }),
  };
}

/** Version 0.1 drew the shares of winners and losers, and so users' programs expect a number here. */
const withMonteCarloError = (figure: Estimate): Estimate => ({
  ...figure,
  monte_carlo_error: figure.monte_carlo_error ?? 0,
});

function boundedHeadline({ groups: _, ...headline }: Estimated<Headline>): ReformSummary["headline"] {
  const value = headline.marginal_value_of_public_funds;
  const [low, high] = headline.change.net_tax.interval ?? [1, 1];
  return {
    ...headline,
    baseline: withShares(headline.baseline),
    reform: withShares(headline.reform),
    winners: withMonteCarloError(asShare(headline.winners)),
    losers: withMonteCarloError(asShare(headline.losers)),
    // A ratio has no bounded interval if its denominator may be zero.
    marginal_value_of_public_funds: low * high > 0 ? value : { ...value, std_error: null, interval: null },
  };
}

function groupResults(
  { groupings, totals }: DetailedBaseline,
  [before, after]: readonly OutcomeSums[][][],
  gains: Estimated<Headline>["groups"],
): ReformSummary["groups"] {
  return groupings.map(({ by, labels }, n) => ({
    by,
    groups: labels.map((label, g) => {
      const { equivalent_variation, winners, losers } = gains[n][g];
      return {
        label,
        share: before[n][g].households / totals.sums.households,
        baseline: meansOf(before[n][g]),
        reform: meansOf(after[n][g]),
        equivalent_variation,
        winners: winners.estimate,
        losers: losers.estimate,
        shares: { winners: asShare(winners), losers: asShare(losers) },
      };
    }),
  }));
}

/** With `details`, the pass also takes every distribution and the compensating variation. Balancing starts from `guess`. */
export async function summarizeReforms(
  baseline: DetailedBaseline,
  systems: readonly TaxSystem[],
  options: ReformComparisonOptions & { readonly details?: boolean; readonly guess?: Balance },
): Promise<ReformSummaries> {
  const { simulator, groupings, totals } = baseline;
  const { details, lumpSum, povertyLine = povertyLineOf(baseline.distributions.distribution) } = options;
  const balanced: BalancedReform[] = [];
  for (const system of systems) balanced.push(await balanceReform(baseline, system, options.guess));
  const groupsBefore = query(groupTotals, { regime: simulator.baseline, groupings });
  const queries = balanced.map(({ policy }) => ({
    ...comparisonQueries(baseline, policy, lumpSum, usesDeltaMethod(simulator, options.intervals)),
    groupsBefore,
    groupsAfter: query(groupTotals, { regime: policy, groupings }),
    distributions: query(regimeDistributions, { regime: policy, scope: details ? "all" : "incomes" }),
    reversed: details ? query(variationTotal, { from: policy, to: simulator.baseline }) : undefined,
  }));
  const compared = (await runPasses(simulator, queries, { task: "Simulating" })).map((answers, r) => ({
    ...balanced[r],
    answers,
    sums: reformSumsOf(totals.sums, answers, balanced[r].balance?.at),
  }));
  const errors = await headlineErrors(baseline, compared, options);
  const before = incomeIndicesOf(baseline.distributions.distribution, povertyLine);
  const precise = compared.map(({ sums, answers }) =>
    headlineOf(sums, [before, incomeIndicesOf(answers.distributions.distribution, povertyLine)]),
  );
  const headlines = estimated(precise, errors);
  const reforms = compared.map(({ answers, sums }, r): SummarizedReform => {
    const { total_baseline, total_reform, total_change: change, balanced_at } = precise[r];
    const summary = {
      balanced_by: systems[r].balance ?? null,
      balanced_at,
      totals: {
        households: totals.sums.households,
        persons: simulator.population.sizes ? totals.sums.persons : null,
        mechanical_change: change.mechanical.net_tax,
        behavioral_change: change.behavioral.net_tax,
        baseline: total_baseline,
        reform: total_reform,
        change,
      },
      headline: boundedHeadline(headlines[r]),
      pays_for_itself: paysForItself(sums),
      groups: groupResults(baseline, [answers.groupsBefore.sums, answers.groupsAfter.sums], headlines[r].groups),
    };
    const compensation = answers.reversed && 0 - answers.reversed.sums;
    return { ...balanced[r], summary, sums, distributions: answers.distributions, compensation };
  });
  return { reforms, povertyLine, uncertainty: errors.uncertainty, warnings: errors.warnings };
}
