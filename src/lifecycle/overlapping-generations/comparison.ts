// Petersen's (2001) experiment: a progressive tax on earnings gives way to a proportional one of equal yield.
import type { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { sum } from "../../numerics/statistics.js";
import { type OlgEconomy, olgEconomyOf } from "./economy.js";
import {
  type Clearing,
  convexClearingProblem,
  type Equilibrium,
  findEquilibrium,
  imposeCareer,
} from "./equilibrium.js";
import { clearCapitalMarket, meetYield, type SteadyState, type YieldTarget, yieldOf } from "./markets.js";
import { outcomeOf, type TaxOutcome, type WelfareChange, welfareChange } from "./outcome.js";
import type { Career } from "./plan.js";
import type { CheckedOlgSpec } from "./spec.js";
import type { EarningsTax } from "./year.js";

export const SYSTEMS = ["progressive", "proportional"] as const;
type System = (typeof SYSTEMS)[number];

const CHANGES = ["output", "capital", "hours", "effective_labor", "consumption", "wage"] as const;

export interface OverlappingGenerationsResult {
  readonly model: "overlapping-generations";
  readonly equal_yield: YieldTarget["measure"];
  readonly proportional: TaxOutcome;
  readonly progressive: TaxOutcome;
  /** From the progressive tax to the proportional. */
  readonly change_percent: Readonly<Record<(typeof CHANGES)[number], number>> &
    WelfareChange & { readonly groups: readonly (WelfareChange & { readonly name: string })[] };
  readonly warnings: readonly string[];
}

const toSignificant = (value: number, digits: number): number => Number(value.toPrecision(digits));

function imposedCareer(
  { groups: [group] }: OlgEconomy,
  spec: Placed<CheckedOlgSpec>,
  system: System,
): Career | undefined {
  const years = spec.value.imposed_years?.[system];
  if (!years) return undefined;
  const place = spec.place.at("imposed_years", system);
  if (group.parts.length === 1) {
    throw faultAt(place, "Nobody has separate parts of an hours set to choose between. Remove imposed_years.");
  }
  if (years.length !== group.parts.length || sum(years) !== spec.value.ages) {
    throw faultAt(
      place,
      `Give ${group.parts.length} numbers of years, one for each part of the hours set, that add up to ${spec.value.ages}.`,
    );
  }
  return years.flatMap((length, i) => Array.from({ length }, () => years.length - 1 - i));
}

function noSteadyState(place: Place, system: System): InputError {
  return faultAt(
    place.at("production"),
    `No steady state with positive capital was found under the ${system} tax: at no interest rate do households save what firms would use. Lower the taxes, or raise production.scale or production.substitution_elasticity.`,
  );
}

function noCareer(place: Place, system: System): InputError {
  const aim =
    system === "progressive"
      ? "raises the revenue, which is near the top of the Laffer curve"
      : "clears the capital market";
  return faultAt(
    place.at("hours"),
    `These hours are too coarse for a steady state under the ${system} tax: no career that households would consider ${aim}. Lower the taxes, or allow more hours.`,
  );
}

function beyondLaffer(place: Place, target: YieldTarget, top: SteadyState): InputError {
  const unit = target.measure === "share" ? " of output" : "";
  return faultAt(
    place,
    `Revenue of ${toSignificant(target.amount, 4)}${unit} is beyond the top of the Laffer curve: with this progressivity the tax raises at most about ${toSignificant(yieldOf(top, target.measure), 4)}, at a base rate of ${toSignificant(top.prices.baseRate, 2)}. Lower proportional_rate or progressivity.`,
  );
}

function equilibriumWarnings(
  system: System,
  { regret, optimalityGap, careersTried, state }: Equilibrium,
  isImposed: boolean,
): string[] {
  const gain = `${toSignificant(100 * regret, 2)}% of consumption`;
  const { prices } = state;
  const warnings: string[] = [];
  if (regret > 0) {
    warnings.push(
      isImposed
        ? `The career imposed under the ${system} tax is not the best at the prices that it brings about. Another is better by ${gain}.`
        : `No pure equilibrium was found under the ${system} tax: each of the ${count(careersTried, "likeliest career")} brings about prices at which households prefer another. Shown is the nearest, in which markets clear and a household could gain ${gain}.`,
    );
  }
  if (optimalityGap > 0) {
    warnings.push(
      `Under the ${system} tax too many careers are nearly as good as each other to examine them all. One that was not examined could be better by at most ${toSignificant(100 * optimalityGap, 2)}% of consumption.`,
    );
  }
  if (prices.baseRate < 0) {
    warnings.push(`The ${system} tax subsidizes low earnings: its base rate is ${toSignificant(prices.baseRate, 3)}.`);
  }
  return warnings;
}

/** The mean hourly pay times the longest hours worked. It guides the first guess at a base rate. */
function fullTimeEarnings({ prices, totals, plans }: SteadyState): number {
  return (prices.wage * totals.labor * Math.max(...plans[0].years.map(({ hours }) => hours))) / totals.hours;
}

export function compareTaxes(spec: Placed<CheckedOlgSpec>): OverlappingGenerationsResult {
  const economy = olgEconomyOf(spec);
  const market = convexClearingProblem(economy);
  const { proportional_rate: rate, progressivity, equal_yield: measure } = spec.value.taxes;
  const imposed = {
    proportional: imposedCareer(economy, spec, "proportional"),
    progressive: imposedCareer(economy, spec, "progressive"),
  };
  const warnings: string[] = [];

  function settle(system: System, clear: Clearing, convex: SteadyState): Equilibrium {
    const career = imposed[system];
    const found = career ? imposeCareer(economy, clear, career, convex) : findEquilibrium(economy, clear, convex);
    if (!found && career) {
      throw faultAt(spec.place.at("imposed_years", system), "This career has no steady state. Impose more work.");
    }
    if (!found) throw (economy.groups[0].parts.length > 1 ? noCareer : noSteadyState)(spec.place, system);
    warnings.push(...equilibriumWarnings(system, found, career !== undefined));
    return found;
  }

  function underFlatTax(): Equilibrium {
    const tax: EarningsTax = { baseRate: rate, progressivity: 0 };
    const convex = clearCapitalMarket(market, tax);
    if (!convex) throw noSteadyState(spec.place, "proportional");
    const cut = clearCapitalMarket(market, { ...tax, baseRate: rate - 0.01 }, convex);
    if (cut && cut.totals.revenue > convex.totals.revenue) {
      warnings.push("The proportional rate is past the top of the Laffer curve: a lower one would raise more.");
    }
    return settle("proportional", (held, near) => clearCapitalMarket(held, tax, near), convex);
  }

  function underProgressiveTax(flat: SteadyState): Equilibrium {
    const target = { measure, amount: yieldOf(flat, measure) };
    const guess = { baseRate: rate - Math.min(1, 0.4 * progressivity * fullTimeEarnings(flat)), progressivity };
    const { isMet, state: convex } = meetYield(market, guess, target, flat);
    if (!convex) throw noSteadyState(spec.place, "progressive");
    if (!isMet) throw beyondLaffer(spec.place.at("taxes"), target, convex);
    const clear: Clearing = (held, near) => {
      const found = meetYield(held, near.prices, target, near);
      return found.isMet ? found.state : undefined;
    };
    return settle("progressive", clear, convex);
  }

  const flat = underFlatTax();
  const isSameTax = progressivity === 0 && !spec.value.imposed_years;
  const graded = isSameTax ? flat : underProgressiveTax(flat.state);
  const [proportional, progressive] = [outcomeOf(economy, flat), outcomeOf(economy, graded)];
  const [before, after] = [graded.state.plans, flat.state.plans];
  const changes = Object.fromEntries(CHANGES.map((key) => [key, 100 * (proportional[key] / progressive[key] - 1)]));
  return {
    model: "overlapping-generations",
    equal_yield: measure,
    proportional,
    progressive,
    change_percent: {
      ...(changes as Record<(typeof CHANGES)[number], number>),
      ...welfareChange(economy.groups, before, after),
      groups: economy.groups.map((group, g) => ({
        name: group.name,
        ...welfareChange([group], [before[g]], [after[g]]),
      })),
    },
    warnings,
  };
}
