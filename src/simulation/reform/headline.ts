// The figures of a reform that get intervals, as functions of the sums that a pass gives.
import { blurredMedian, blurredShareBelow, gridDistribution } from "../distribution/income-grid.js";
import { inequalityOf } from "../distribution/inequality.js";
import { changeIn, type Means, meansOf, ratio } from "../means.js";
import type { RegimeSums, RevenueSums } from "../measures/totals.js";
import type { WelfareSums } from "../measures/welfare.js";
import { type IncomeIndices, modelMeasuresOf, POVERTY_SHARE_OF_MEDIAN } from "../regime.js";
import { type RegimeTotals, type TotalChange, totalsOf } from "./totals.js";

export interface ReformSums {
  readonly before: RegimeSums;
  readonly after: RegimeSums;
  /** What the reform raises from the baseline's jobs. */
  readonly unmoved: RevenueSums;
  readonly welfare: WelfareSums;
  readonly balancedAt?: number;
}

export interface Levels extends Means, IncomeIndices {
  readonly deadweight_loss?: number;
  /** Against lump-sum taxes, where that was asked for. */
  readonly excess_burden?: number | null;
}

export interface Decomposition {
  /** `mechanical` is the change if nobody changed jobs. */
  readonly net_tax: { readonly mechanical: number; readonly behavioral: number };
  readonly hours: Readonly<Record<string, { readonly participation: number; readonly hours_of_workers: number }>>;
}

/** The mean equivalent variation, and the shares of households that gain and lose. */
export interface GroupGains {
  readonly equivalent_variation: number | null;
  readonly winners: number | null;
  readonly losers: number | null;
}

export interface Headline {
  readonly baseline: Levels;
  readonly reform: Levels;
  readonly change: Levels;
  readonly total_baseline: RegimeTotals;
  readonly total_reform: RegimeTotals;
  readonly total_change: TotalChange;
  readonly balanced_at: number | null;
  readonly decomposition: Decomposition;
  readonly equivalent_variation: number;
  /** Mean equivalent variation plus the change in revenue, over baseline revenue: the excess burden that is removed. */
  readonly efficiency_gain: number | null;
  /**
   * Total equivalent variation over the loss of revenue after behavior has responded (Hendren and Sprung-Keyser, 2020).
   * Null for a balanced reform, for one that changes wages or incomes, and for one that pays for itself.
   */
  readonly marginal_value_of_public_funds: number | null;
  readonly winners: number;
  readonly losers: number;
  /** By grouping, and then by group. */
  readonly groups: readonly (readonly GroupGains[])[];
}

/** The revenue to set against welfare, which is at the hours at which welfare is measured. */
const welfareRevenue = ({ netTax, desiredTaxGap = 0 }: RegimeSums): number => netTax + desiredTaxGap;

function levelsOf(sums: RegimeSums, indices: IncomeIndices): Levels {
  const raised = welfareRevenue(sums);
  return {
    ...meansOf(sums),
    ...indices,
    ...modelMeasuresOf(sums),
    ...(sums.headTax !== undefined && { excess_burden: ratio(sums.headTax - raised, raised) }),
  };
}

function changeInLevels(before: Levels, after: Levels): Levels {
  const keys = ["gini", "poverty_rate", "child_poverty_rate", "deadweight_loss", "excess_burden"] as const;
  const others = keys.flatMap((key) => {
    const [first, second] = [before[key], after[key]];
    if (first === undefined || second === undefined) return [];
    return [[key, first === null || second === null ? null : second - first]];
  });
  return { ...changeIn(before, after), ...Object.fromEntries(others) };
}

/** Mean hours are P·h, with h those of workers. So Δ(P·h) = h̄ ΔP + P̄ Δh exactly, a bar being the mean of both. */
function decompose(before: Means, after: Means, unmovedRevenue: number): Decomposition {
  const change = changeIn(before, after);
  const hours = Object.keys(before.hours).map((name) => {
    const [first, second] = [before, after].map((means) => ratio(means.hours[name], means.participation[name]));
    const participation = (change.participation[name] * ((first ?? second ?? 0) + (second ?? first ?? 0))) / 2;
    return [name, { participation, hours_of_workers: change.hours[name] - participation }] as const;
  });
  return {
    net_tax: { mechanical: unmovedRevenue - before.net_tax, behavioral: after.net_tax - unmovedRevenue },
    hours: Object.fromEntries(hours),
  };
}

/** Whether the reform has a marginal value of public funds. A windfall in wages or income is no use of such funds. */
const usesPublicFunds = ({ balancedAt, welfare }: ReformSums): boolean =>
  balancedAt === undefined && welfare.changedResources === 0;

/** A total this small is rounding, as where a reform only restates the law in another year's prices. */
const negligibleTotal = ({ before }: ReformSums): number => 1e-10 * Math.abs(before.consumption);

/** Households gain, and revenue does not fall: the marginal value of public funds is infinite. */
export function paysForItself(sums: ReformSums): boolean {
  const least = negligibleTotal(sums);
  return usesPublicFunds(sums) && sums.welfare.variation > least && sums.after.netTax >= sums.before.netTax - least;
}

export function headlineOf(
  sums: ReformSums,
  indices: readonly [before: IncomeIndices, after: IncomeIndices],
): Headline {
  const { before, after, unmoved, welfare } = sums;
  const { households } = before;
  const [baseline, reform] = [levelsOf(before, indices[0]), levelsOf(after, indices[1])];
  const totals = totalsOf(before, after, unmoved, welfare.variation);
  const raised = welfareRevenue(before);
  const cost = before.netTax - after.netTax;
  return {
    baseline,
    reform,
    change: changeInLevels(baseline, reform),
    total_baseline: totals.baseline,
    total_reform: totals.reform,
    total_change: totals.change,
    balanced_at: sums.balancedAt ?? null,
    decomposition: decompose(baseline, reform, unmoved.netTax / households),
    equivalent_variation: welfare.variation / households,
    efficiency_gain: welfare.changedResources
      ? null
      : ratio(welfare.variation + (welfareRevenue(after) - raised), raised),
    marginal_value_of_public_funds:
      usesPublicFunds(sums) && !paysForItself(sums) && Math.abs(cost) > negligibleTotal(sums)
        ? welfare.variation / cost
        : null,
    winners: welfare.winners / households,
    losers: welfare.losers / households,
    groups: welfare.groups.map((own) =>
      Array.from(own.households, (weight, g) => ({
        equivalent_variation: ratio(own.variation[g], weight),
        winners: ratio(own.winners[g], weight),
        losers: ratio(own.losers[g], weight),
      })),
    ),
  };
}

/** The headline with Gini and poverty from the income grid, so that every figure is a smooth function of the sums. */
export function smoothHeadlineOf(sums: ReformSums, gridUnit: number, povertyLine?: number): Headline {
  const on = (weights?: Float64Array): ReturnType<typeof gridDistribution> =>
    gridDistribution(weights as Float64Array, gridUnit);
  const line = povertyLine ?? POVERTY_SHARE_OF_MEDIAN * blurredMedian(on(sums.before.personsByIncome), gridUnit);
  const indicesOf = ({ personsByIncome, childrenByIncome }: RegimeSums): IncomeIndices => ({
    gini: inequalityOf(on(personsByIncome)).gini,
    poverty_rate: blurredShareBelow(on(personsByIncome), line, gridUnit),
    ...(childrenByIncome && { child_poverty_rate: blurredShareBelow(on(childrenByIncome), line, gridUnit) }),
  });
  return headlineOf(sums, [indicesOf(sums.before), indicesOf(sums.after)]);
}
