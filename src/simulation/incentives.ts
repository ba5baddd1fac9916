// Work incentives: the distribution of marginal and participation tax rates over a population's workers.
import { type Budget, incomesAt, observedJobs } from "../budget/budget.js";
import { budgetUnder } from "../budget/scenario.js";
import { observedEarnings, taxRatesOf } from "../budget/tax-rates.js";
import { InputError } from "../input/errors.js";
import { runsOf } from "../survey/sample.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { groupingsOf, type Rankings, usualGroupings } from "./population/groupings.js";
import type { Grouping } from "./population/groups.js";
import { joinSegments, type Population } from "./population/population.js";
import {
  addRate,
  emptyRateHistogram,
  mixRateHistograms,
  type RateDistribution,
  type RateHistogram,
  rateDistribution,
  trimmedRates,
} from "./rate-histogram.js";

export interface TaxRates {
  /** The weighted number of workers with earnings. */
  readonly workers: number;
  readonly marginal_rate: RateDistribution;
  readonly participation_rate: RateDistribution;
}

export interface SystemIncentives extends TaxRates {
  /** The tax system's. */
  readonly title: string;
  readonly groups: readonly {
    readonly by: string;
    readonly groups: readonly (TaxRates & { readonly label: string })[];
  }[];
}

interface RateHistograms {
  readonly marginal: RateHistogram;
  readonly participation: RateHistogram;
}

const emptyHistograms = (): RateHistograms => ({ marginal: emptyRateHistogram(), participation: emptyRateHistogram() });

function mixed(parts: readonly RateHistograms[], shares: readonly number[]): RateHistograms {
  const mix = (kind: keyof RateHistograms): RateHistogram =>
    mixRateHistograms(
      parts.map((part) => part[kind]),
      shares,
    );
  return { marginal: mix("marginal"), participation: mix("participation") };
}

function taxRatesIn({ marginal, participation }: RateHistograms): TaxRates {
  return {
    workers: marginal.weight,
    marginal_rate: rateDistribution(marginal),
    participation_rate: rateDistribution(participation),
  };
}

/** Only a jump in the tax gives a rate beyond this. */
const EXTREME_RATE = 2;
const CAUSES = {
  marginal: "the step takes them over a jump in the tax",
  participation: "a jump in the tax is large beside their earnings",
} as const;

/** Warns if a few extreme rates move a mean by more than a percentage point. */
function extremeRateWarnings(title: string, all: RateHistograms): string[] {
  const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
  return (["marginal", "participation"] as const).flatMap((kind) => {
    const mean = all[kind].total / all[kind].weight;
    const rest = trimmedRates(all[kind], EXTREME_RATE);
    if (!(Math.abs(mean - rest.mean) > 0.01)) return [];
    return `Under "${title}", ${percent(rest.trimmed)} of workers have a ${kind} rate beyond ±200%, as when ${CAUSES[kind]}. The mean is ${percent(mean)} with them and ${percent(rest.mean)} without. The median is the safer figure.`;
  });
}

/** One pass over the households, which adds each worker's rates to a histogram for every grouping. */
function ratesUnder(
  { starts, weights }: Population,
  budgets: readonly Budget[],
  groupings: readonly Grouping[],
  step: number,
): { incentives: SystemIncentives; warnings: string[] } {
  const names = [...new Set(budgets.flatMap(({ workers }) => workers.map(({ name }) => name)))];
  const byWorker = names.map(emptyHistograms);
  const byCell = groupings.map(({ shares }) => shares.map(emptyHistograms));
  for (const [s, budget] of budgets.entries()) {
    for (const [from, to] of runsOf(budget.sample.households)) {
      for (const [w, { marginal, participation }] of taxRatesOf(budget, step, from, to).entries()) {
        const ofWorker = byWorker[names.indexOf(budget.workers[w].name)];
        for (let i = 0, position = starts[s] + from; i < marginal.length; i++, position++) {
          if (Number.isNaN(marginal[i]) || weights[position] === 0) continue;
          for (let g = 0; g <= groupings.length; g++) {
            const histograms = g < groupings.length ? byCell[g][groupings[g].cells[position]] : ofWorker;
            addRate(histograms.marginal, marginal[i], weights[position]);
            addRate(histograms.participation, participation[i], weights[position]);
          }
        }
      }
    }
  }
  const groups = groupings.map(({ by, labels, shares }, g) => ({
    by,
    groups: labels.map((label, n) => ({
      label,
      ...taxRatesIn(
        mixed(
          byCell[g],
          shares.map((ofCell) => ofCell[n]),
        ),
      ),
    })),
  }));
  if (names.length > 1)
    groups.push({ by: "worker", groups: names.map((label, w) => ({ label, ...taxRatesIn(byWorker[w]) })) });
  const all = mixed(
    byWorker,
    names.map(() => 1),
  );
  const { title } = budgets[0].tax;
  return { incentives: { title, ...taxRatesIn(all), groups }, warnings: extremeRateWarnings(title, all) };
}

function meanEarnings({ starts, weights }: Population, budgets: readonly Budget[]): number {
  let [workers, total] = [0, 0];
  for (const [s, budget] of budgets.entries()) {
    for (const [from, to] of runsOf(budget.sample.households)) {
      for (const earnings of observedEarnings(budget, from, to)) {
        for (let i = 0; i < earnings.length; i++) {
          if (!(earnings[i] > 0)) continue;
          workers += weights[starts[s] + from + i];
          total += weights[starts[s] + from + i] * earnings[i];
        }
      }
    }
  }
  if (workers > 0) return total / workers;
  throw new InputError(
    `No worker in ${budgets[0].sample.name} has earnings, so there are no tax rates to show. Check data.where, and the workers' hours and wages.`,
  );
}

/** Households are ranked by what the survey shows under the baseline. */
function observedRankings({ studies }: Population, budgets: readonly Budget[], withWages: boolean): Rankings {
  const incomes = joinSegments(studies, ({ sample }, s) => {
    const own = new Float64Array(sample.households);
    for (const [from, to] of runsOf(own.length))
      own.set(incomesAt(budgets[s], observedJobs(budgets[s], from, to)).consumption, from);
    return own;
  });
  const names = withWages ? new Set(budgets.flatMap(({ workers }) => workers.map(({ name }) => name))) : [];
  const wagesOf = (name: string): Float64Array =>
    joinSegments(
      studies,
      ({ sample }, s) =>
        budgets[s].workers.find((worker) => worker.name === name)?.wages ??
        new Float64Array(sample.households).fill(Number.NaN),
    );
  return { incomes, wages: Object.fromEntries([...names].map((name) => [name, wagesOf(name)])) };
}

export interface IncentivesRequest {
  readonly by?: readonly string[];
  readonly reform?: TaxSystem;
  /** In the baseline's prices. The default is 1% of mean earnings, to one digit. */
  readonly step?: number;
}

export interface PopulationIncentives {
  readonly step: number;
  readonly baseline: SystemIncentives;
  readonly reform?: SystemIncentives;
  readonly warnings: readonly string[];
}

/** `budgets` has each segment's households under the baseline. */
export function incentivesOf(
  population: Population,
  budgets: readonly Budget[],
  request: IncentivesRequest,
): PopulationIncentives {
  const { prices } = budgets[0].tax;
  const usualStep = Number((0.01 * prices * meanEarnings(population, budgets)).toPrecision(1));
  const { by = [], reform, step = usualStep } = request;
  const rankings = observedRankings(population, budgets, by.includes("wage-quintile"));
  const groupings = groupingsOf(population, [...usualGroupings(population), ...by], rankings);
  const before = ratesUnder(population, budgets, groupings, step / prices);
  const after =
    reform &&
    ratesUnder(
      population,
      budgets.map((budget) => budgetUnder(budget, reform)),
      groupings,
      step / prices,
    );
  return {
    step,
    baseline: before.incentives,
    reform: after?.incentives,
    warnings: [...before.warnings, ...(after?.warnings ?? [])],
  };
}
