// A steady state as the user sees it, and the change from one to another.
import { sum } from "../../numerics/statistics.js";
import { rootNear } from "../root-near.js";
import type { OlgEconomy, OlgGroup, OlgHousehold } from "./economy.js";
import type { Equilibrium } from "./equilibrium.js";
import { assetsOf, type LifetimePlan } from "./plan.js";
import { felicity, inPetersensUnits, withConstant } from "./preferences.js";
import { averageRate, type HouseholdPrices, marginalRate } from "./year.js";

export interface AgeOutcome {
  readonly age: number;
  readonly hours: number;
  readonly earnings: number;
  readonly consumption: number;
  /** At the end of the period. */
  readonly assets: number;
  readonly average_tax: number;
  readonly marginal_tax: number;
}

export interface GroupOutcome {
  readonly name: OlgGroup["name"];
  readonly share: number;
  readonly utility: number | null;
  /** The years spent in each part of the hours set, longest hours first. */
  readonly career: readonly { readonly hours: readonly [number, number]; readonly years: number }[];
  readonly ages: readonly AgeOutcome[];
}

export interface TaxOutcome {
  readonly output: number;
  readonly capital: number;
  readonly hours: number;
  readonly effective_labor: number;
  readonly consumption: number;
  readonly revenue: number;
  /** Of a newborn, averaged over the groups. */
  readonly utility: number | null;
  readonly wage: number;
  readonly interest_rate: number;
  readonly base_rate: number;
  readonly progressivity: number;
  /** Whether everyone's career is the best at these prices. */
  readonly pure_equilibrium: boolean;
  /** What the best career would add, in percent of consumption. */
  readonly regret_percent: number;
  /** (Y - C - G - nK)/Y */
  readonly goods_market_error: number;
  readonly groups: readonly GroupOutcome[];
}

export interface WelfareChange {
  /** 100 ΔU/|U|. Null at γ = 1, where utility has no natural zero. */
  readonly utility: number | null;
  /** The rise in consumption at every age, hours unchanged, that is worth as much as the reform. Null if none is. */
  readonly consumption_equivalent: number | null;
}

function discounted({ preferences }: OlgHousehold, values: readonly number[]): number {
  return sum(values.map((value, age) => value * (1 + preferences.discountRate) ** -age));
}

function discountedYears(household: OlgHousehold): number {
  return discounted(
    household,
    household.productivity.map(() => 1),
  );
}

function meanValue(groups: readonly OlgGroup[], value: (group: OlgGroup, g: number) => number): number {
  return sum(groups.map((group, g) => group.share * value(group, g))) / sum(groups.map(({ share }) => share));
}

function meanUtility(groups: readonly OlgGroup[], plans: readonly LifetimePlan[]): number {
  return meanValue(groups, (group, g) => withConstant(group.preferences, plans[g].value, discountedYears(group)));
}

function reportedUtility(groups: readonly OlgGroup[], plans: readonly LifetimePlan[]): number | null {
  return inPetersensUnits(groups[0].preferences, meanUtility(groups, plans), discountedYears(groups[0]));
}

function groupOutcome(group: OlgGroup, plan: LifetimePlan, prices: HouseholdPrices): GroupOutcome {
  const assets = assetsOf(plan, prices.interest);
  return {
    name: group.name,
    share: group.share,
    utility: reportedUtility([group], [plan]),
    career: group.parts
      .map((hours, part) => ({ hours, years: plan.years.filter((year) => year.part === part).length }))
      .reverse(),
    ages: plan.years.map(({ hours, consumption }, age): AgeOutcome => {
      const earnings = prices.wage * group.productivity[age] * hours;
      return {
        age: age + 1,
        hours,
        earnings,
        consumption,
        assets: Math.abs(assets[age]) < 1e-10 * consumption ? 0 : assets[age],
        average_tax: averageRate(prices, earnings),
        marginal_tax: marginalRate(prices, earnings),
      };
    }),
  };
}

export function outcomeOf({ groups, growth }: OlgEconomy, { state, regret }: Equilibrium): TaxOutcome {
  const { prices, plans } = state;
  const { output, capital, hours, labor, consumption } = state.totals;
  // Without a tax, the difference of gross and net earnings is rounding.
  const revenue = Math.abs(state.totals.revenue) < 1e-9 * output ? 0 : state.totals.revenue;
  return {
    output,
    capital,
    hours,
    effective_labor: labor,
    consumption,
    revenue,
    utility: reportedUtility(groups, plans),
    wage: prices.wage,
    interest_rate: prices.interest,
    base_rate: prices.baseRate,
    progressivity: prices.progressivity,
    pure_equilibrium: regret === 0,
    regret_percent: 100 * regret,
    goods_market_error: (output - consumption - revenue - growth * capital) / output,
    groups: groups.map((group, g) => groupOutcome(group, plans[g], prices)),
  };
}

export function welfareChange(
  groups: readonly OlgGroup[],
  before: readonly LifetimePlan[],
  after: readonly LifetimePlan[],
): WelfareChange {
  const target = meanValue(groups, (_, g) => after[g].value);
  const valueWithMore = (logFactor: number): number =>
    meanValue(groups, (group, g) =>
      discounted(
        group,
        before[g].years.map(({ consumption, hours }) =>
          felicity(group.preferences, Math.log(consumption) + logFactor, Math.log(Math.max(1 - hours, Number.EPSILON))),
        ),
      ),
    );
  const logFactor = rootNear((x) => valueWithMore(x) - target, 0, { step: 0.05, reach: 20, tolerance: 1e-13 });
  const [from, to] = [meanUtility(groups, before), meanUtility(groups, after)];
  return {
    utility: groups[0].preferences.gamma === 1 ? null : (100 * (to - from)) / Math.abs(from),
    consumption_equivalent: logFactor === undefined ? null : 100 * Math.expm1(logFactor),
  };
}
