import type { OlgHousehold } from "./economy.js";
import { convexPlan, type LifetimePlan, openRanges } from "./plan.js";
import type { HouseholdPrices, PartRange } from "./year.js";

/** Gains below this share of lifetime consumption are rounding. */
const NEGLIGIBLE = 1e-9;
const MOST_BRANCHINGS = 300;

export interface BestPlan {
  readonly plan: LifetimePlan;
  /** The most that a career left unexamined could add, as a share of consumption. 0 proves the plan the best. */
  readonly optimalityGap: number;
}

interface Branch {
  readonly ranges: readonly PartRange[];
  readonly plan: LifetimePlan;
}

/**
 * The household's best plan, by branch and bound: a year that the convex plan shares between two parts of the hours
 * set is given wholly to the lower parts, or wholly to the higher. `known` is a plan to beat.
 */
export function bestPlan(household: OlgHousehold, prices: HouseholdPrices, known?: LifetimePlan): BestPlan | undefined {
  let best = known;
  const isPromising = (plan: LifetimePlan): boolean =>
    !best || plan.value > best.value + NEGLIGIBLE * best.consumptionScale;

  function explore(ranges: readonly PartRange[], guess: number | undefined): Branch[] {
    const plan = convexPlan(household, prices, ranges, guess);
    if (!plan || !isPromising(plan)) return [];
    if (plan.sharedAge !== undefined) return [{ ranges, plan }];
    best = plan;
    return [];
  }

  function split({ ranges, plan }: Branch): Branch[] {
    const age = plan.sharedAge as number;
    const { part } = plan.years[age];
    const halves: PartRange[] = [
      [ranges[age][0], part],
      [part + 1, ranges[age][1]],
    ];
    return halves.flatMap((half) => explore(ranges.with(age, half), plan.logMarginal));
  }

  const ranked = (branches: readonly Branch[]): Branch[] =>
    branches.filter(({ plan }) => isPromising(plan)).sort((a, b) => a.plan.value - b.plan.value);

  /** In ascending order of value. */
  let open = explore(openRanges(household), known?.logMarginal);
  for (let branchings = 0; open.length > 0 && branchings < MOST_BRANCHINGS; branchings++) {
    const children = split(open.pop() as Branch);
    open = ranked([...open, ...children]);
  }
  // At the limit on branchings, follow the most promising branch down to a whole career.
  for (let branch = open.at(-1), depth = 0; branch && depth < MOST_BRANCHINGS; depth++) {
    branch = ranked(split(branch)).at(-1);
  }
  if (!best) return undefined;
  const bound = ranked(open).at(-1)?.plan.value ?? best.value;
  return { plan: best, optimalityGap: (bound - best.value) / best.consumptionScale };
}
