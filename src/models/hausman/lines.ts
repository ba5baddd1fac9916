// The budget lines on which households choose, packed for speed and for threads.
import type { Budget } from "../../budget/budget.js";
import { convexHull, isConvex } from "../../budget/hull.js";
import { type TaxSchedules, taxSchedules } from "../../budget/schedules.js";
import { type BudgetSegment, insideEnd, jumpsBetween, segmentsOf } from "../../budget/segments.js";
import type { SupplyFunction } from "./utility.js";

export interface BudgetShape {
  readonly maxHours: number;
  readonly isConvexified: boolean;
}

export interface BudgetLines {
  /** Household i has the segments starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** By household: consumption at zero hours. */
  readonly withoutWork: Float64Array;
  /** By segment. An end at a jump lies slightly inside its segment. */
  readonly from: Float64Array;
  readonly to: Float64Array;
  readonly netWages: Float64Array;
  readonly incomes: Float64Array;
  /** By segment: 1 if consumption jumps up where it begins, -1 if down, and 0 if the line is unbroken there. */
  readonly jumps: Float64Array;
}

/** One household on one line: all that its choice depends on, apart from β. */
export interface ChoiceProblem extends SupplyFunction {
  readonly lines: BudgetLines;
  readonly household: number;
  readonly fixedCost: number;
  /** An untaxed sum on top of the line. */
  readonly lumpSum: number;
}

export interface BudgetSets {
  readonly schedules: TaxSchedules;
  readonly lines: BudgetLines;
  /** How many households' exact budget sets are not convex. */
  readonly nonConvex: number;
}

/** Five numbers, held twice while they are packed. */
const SEGMENT_BYTES = 80;

function setsOf(budget: Budget, { maxHours, isConvexified }: BudgetShape): BudgetSets {
  const schedules = taxSchedules(budget, { maxHours, bytesMadeOfPiece: SEGMENT_BYTES });
  const { households } = budget.sample;
  // A break gives at most a segment and a lone point.
  const blank = (): Float64Array => new Float64Array(2 * schedules.from.length + households);
  const [from, to, netWages, incomes, jumps] = [blank(), blank(), blank(), blank(), blank()];
  const starts = new Int32Array(households + 1);
  const withoutWork = new Float64Array(households);
  let [nonConvex, k] = [0, 0];
  for (let i = 0; i < households; i++) {
    const exact = segmentsOf(schedules, i, maxHours);
    if (!isConvex(exact)) nonConvex++;
    const segments = isConvexified ? convexHull(exact) : exact;
    withoutWork[i] = segments[0].virtualIncome;
    for (let n = segments[0].to === 0 ? 1 : 0; n < segments.length; n++, k++) {
      const segment = segments[n];
      const before: BudgetSegment | undefined = segments[n - 1];
      const isBroken = before !== undefined && jumpsBetween(before, segment);
      from[k] = isBroken ? insideEnd(segment, "from") : segment.from;
      to[k] = n + 1 < segments.length && jumpsBetween(segment, segments[n + 1]) ? insideEnd(segment, "to") : segment.to;
      netWages[k] = segment.netWage;
      incomes[k] = segment.virtualIncome;
      if (!isBroken) continue;
      const rise = segment.virtualIncome - before.virtualIncome + (segment.netWage - before.netWage) * segment.from;
      jumps[k] = rise > 0 ? 1 : -1;
    }
    starts[i + 1] = k;
  }
  const used = (values: Float64Array): Float64Array => values.slice(0, k);
  return {
    schedules,
    nonConvex,
    lines: {
      starts,
      withoutWork,
      from: used(from),
      to: used(to),
      netWages: used(netWages),
      incomes: used(incomes),
      jumps: used(jumps),
    },
  };
}

/** The straight lines that the households would have without any tax or benefit. */
export function untaxedLines({ wages, otherIncome }: TaxSchedules, maxHours: number): BudgetLines {
  const zeros = new Float64Array(wages.length);
  const starts = new Int32Array(wages.length + 1).map((_, i) => i);
  const to = zeros.slice().fill(maxHours);
  return { starts, withoutWork: otherIncome, from: zeros, to, netWages: wages, incomes: otherIncome, jumps: zeros };
}

/** Whether household i has the same budget line in both. */
export function isSameLine(a: BudgetLines, b: BudgetLines, i: number): boolean {
  const count = a.starts[i + 1] - a.starts[i];
  if (a.withoutWork[i] !== b.withoutWork[i] || count !== b.starts[i + 1] - b.starts[i]) return false;
  for (let j = a.starts[i], k = b.starts[i]; j < a.starts[i + 1]; j++, k++) {
    if (a.to[j] !== b.to[k] || a.netWages[j] !== b.netWages[k] || a.incomes[j] !== b.incomes[k]) return false;
  }
  return true;
}

function isSame(a: Float64Array | undefined, b: Float64Array | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.every((value, i) => value === b[i]));
}

function haveSameHouseholds(a: Budget, b: Budget): boolean {
  return (
    a.sample.rows === b.sample.rows &&
    a.workers === b.workers &&
    isSame(a.nonlaborIncome, b.nonlaborIncome) &&
    a.workers.every(({ name }) => isSame(a.wageFactors?.[name], b.wageFactors?.[name]))
  );
}

/** The size of the cache, in households. */
const CACHED_HOUSEHOLDS = 250_000;

/** Budget lines do not depend on θ, so those of the budgets used last are cached. */
export function cachedBudgetSets(shape: BudgetShape): (budget: Budget) => BudgetSets {
  let known: { readonly budget: Budget; readonly sets: BudgetSets }[] = [];
  return (budget) => {
    const found = known.find((entry) => entry.budget.tax === budget.tax && haveSameHouseholds(entry.budget, budget));
    const latest = found ?? { budget, sets: setsOf(budget, shape) };
    const most = Math.min(64, Math.max(2, CACHED_HOUSEHOLDS / budget.sample.households));
    known = [latest, ...known.filter((entry) => entry !== latest)].slice(0, most);
    return latest.sets;
  };
}
