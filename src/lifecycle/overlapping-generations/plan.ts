import { rootNear } from "../root-near.js";
import type { OlgHousehold } from "./economy.js";
import { bestYear, type HouseholdPrices, type PartRange, type YearChoice } from "./year.js";

/** For each age, the part of the hours set that is worked. */
export type Career = readonly number[];

export interface LifetimePlan {
  readonly years: readonly YearChoice[];
  /** Σ βʲ F */
  readonly value: number;
  /** Σ βʲ m c: what doubling consumption adds to `value`, to first order. It turns utility into a share of consumption. */
  readonly consumptionScale: number;
  /** The log of the marginal utility of wealth at the first age. */
  readonly logMarginal: number;
  /** The first age, if any, that is shared between its year's `part` and a higher one. */
  readonly sharedAge?: number;
}

export function careerRanges(career: Career): PartRange[] {
  return career.map((part) => [part, part]);
}

export function openRanges({ productivity, parts }: OlgHousehold): PartRange[] {
  return productivity.map(() => [0, parts.length - 1]);
}

function blend(low: YearChoice, high: YearChoice, weight: number): YearChoice {
  const between = (a: number, b: number): number => a + weight * (b - a);
  return {
    part: Math.min(low.part, high.part),
    hours: between(low.hours, high.hours),
    consumption: between(low.consumption, high.consumption),
    income: between(low.income, high.income),
    felicity: between(low.felicity, high.felicity),
  };
}

function joined(early: LifetimePlan, late: LifetimePlan): LifetimePlan {
  return {
    years: [...early.years, ...late.years],
    value: early.value + late.value,
    consumptionScale: early.consumptionScale + late.consumptionScale,
    logMarginal: early.logMarginal,
    sharedAge: early.sharedAge ?? late.sharedAge,
  };
}

/**
 * The best plan if a year may be shared between two parts of the hours set, which makes the problem convex.
 * Its value bounds that of every career within `ranges`; if no year is shared, it is the best of them.
 * Undefined if none of them pays for any consumption.
 *
 * Marginal utility at age j is λ [β(1+r)]^-j, and λ is the root of the budget. Where the budget jumps over zero, the
 * plans on either side are blended. A borrowing limit binds where the debt is deepest, and cuts life there in two
 * spells with a budget each.
 */
export function convexPlan(
  household: OlgHousehold,
  prices: HouseholdPrices,
  ranges: readonly PartRange[],
  guess = 0,
): LifetimePlan | undefined {
  const impatience = Math.log1p(household.preferences.discountRate);
  const interest = Math.log1p(prices.interest);
  const presentValue = ranges.map((_, age) => Math.exp(-interest * age));

  function spell(from: number, to: number, start: number): LifetimePlan | undefined {
    // Brent's method ends on a bracket made of its latest points on either side.
    const sides: { years: YearChoice[]; surplus: number }[] = [];
    const surplusAt = (logLambda: number): number => {
      const years: YearChoice[] = [];
      let surplus = 0;
      for (let age = from; age < to; age++) {
        const year = bestYear(household, prices, age, ranges[age], logLambda + (impatience - interest) * age);
        surplus += presentValue[age] * (year.income - year.consumption);
        years.push(year);
      }
      if (surplus <= 0) sides[0] = { years, surplus };
      if (surplus >= 0) sides[1] = { years, surplus };
      return surplus;
    };
    const logMarginal = rootNear(surplusAt, start, { step: 0.02, longestStep: 50, reach: 500, tolerance: 1e-8 });
    if (logMarginal === undefined) return undefined;
    const [low, high] = sides;
    if (!high.years.some((year) => year.income > 0)) return undefined;
    const weight = low === high || low.surplus === 0 ? 0 : low.surplus / (low.surplus - high.surplus);
    const isExact = low.surplus === 0 || high.surplus === 0;
    const years = isExact
      ? (low.surplus === 0 ? low : high).years
      : low.years.map((year, i) => blend(year, high.years[i], weight));

    let [value, spending, assets, deepest, cut] = [0, 0, 0, 0, from];
    for (const [i, year] of years.entries()) {
      value += Math.exp(-impatience * (from + i)) * year.felicity;
      spending += presentValue[from + i] * year.consumption;
      assets += presentValue[from + i] * (year.income - year.consumption);
      if (assets < deepest && from + i + 1 < to) [deepest, cut] = [assets, from + i + 1];
    }
    if (!household.borrowing && deepest < -1e-12 * spending) {
      const early = spell(from, cut, logMarginal);
      const late = early && spell(cut, to, logMarginal);
      return early && late && joined(early, late);
    }
    const shared = isExact ? -1 : low.years.findIndex((year, i) => year.part !== high.years[i].part);
    const consumptionScale = Math.exp(logMarginal) * spending;
    return { years, value, consumptionScale, logMarginal, sharedAge: shared < 0 ? undefined : from + shared };
  }

  return spell(0, ranges.length, guess);
}

/** Assets at the end of each age. They are found backward from the last, which does not compound rounding errors. */
export function assetsOf({ years }: LifetimePlan, interest: number): number[] {
  const assets = years.map(() => 0);
  for (let age = years.length - 1; age > 0; age--) {
    assets[age - 1] = (assets[age] + years[age].consumption - years[age].income) / (1 + interest);
  }
  return assets;
}
