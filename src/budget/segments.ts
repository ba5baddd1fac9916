// One household's exact budget line over hours, read from its tax schedule. See also hull.ts and smoothing.ts.
import { pieceAt, type TaxSchedules } from "./schedules.js";

/** A straight part of a budget line, on which consumption = virtualIncome + netWage · hours. A lone point has from = to. */
export interface BudgetSegment {
  readonly from: number;
  readonly to: number;
  readonly netWage: number;
  readonly virtualIncome: number;
  /** Whether the end itself is on the line. Both segments include a kink; at a jump at most one includes the point. */
  readonly includesFrom: boolean;
  readonly includesTo: boolean;
}

/** Whether two sums of money differ by more than rounding, among sums of about this size. */
export function differsBeyondRounding(a: number, b: number, size: number): boolean {
  return Math.abs(a - b) > 1e-9 * size;
}

/**
 * Household i's budget line from 0 to `maxHours`. Another `wage` than the schedule's is right only where the tax does
 * not depend on hours.
 */
export function segmentsOf(
  schedules: TaxSchedules,
  i: number,
  maxHours: number,
  wage: number = schedules.wages[i],
): BudgetSegment[] {
  const { starts, from, atFrom, intercepts, rates } = schedules;
  const other = schedules.otherIncome[i];
  const maxEarnings = wage * maxHours;
  const segments: BudgetSegment[] = [];
  const isOnPiece = (k: number, earnings: number, tax: number): boolean =>
    !differsBeyondRounding(intercepts[k] + rates[k] * earnings, tax, maxEarnings + Math.abs(tax));
  const addPoint = (hours: number, tax: number): void => {
    const virtualIncome = other + wage * hours - tax;
    segments.push({ from: hours, to: hours, netWage: 0, virtualIncome, includesFrom: true, includesTo: true });
  };
  // A break that rounding has moved slightly from an end of the line is at that end.
  const margin = 1e-12 * maxEarnings;
  let k = pieceAt(schedules, i, margin);
  let start = 0;
  let tax = from[k] >= -margin ? atFrom[k] : intercepts[k];
  for (let isEndIncluded = false; ; k++) {
    const next = k + 1 < starts[i + 1] ? from[k + 1] : Infinity;
    const end = next < maxEarnings - margin ? next : maxEarnings;
    const taxAtEnd = next <= maxEarnings + margin ? atFrom[k + 1] : intercepts[k] + rates[k] * end;
    const includesFrom = isOnPiece(k, start, tax);
    if (!isEndIncluded && !includesFrom) addPoint(start / wage, tax);
    isEndIncluded = isOnPiece(k, end, taxAtEnd);
    segments.push({
      from: start / wage,
      to: end === maxEarnings ? maxHours : end / wage,
      netWage: wage * (1 - rates[k]),
      virtualIncome: other - intercepts[k],
      includesFrom,
      includesTo: isEndIncluded,
    });
    if (end === maxEarnings) {
      if (!isEndIncluded) addPoint(maxHours, taxAtEnd);
      return segments;
    }
    start = end;
    tax = taxAtEnd;
  }
}

export function consumptionOn({ virtualIncome, netWage }: BudgetSegment, hours: number): number {
  return virtualIncome + netWage * hours;
}

/** Whether consumption jumps where one segment ends and the next begins. */
export function jumpsBetween(before: BudgetSegment, after: BudgetSegment): boolean {
  return !before.includesTo || !after.includesFrom || before.from === before.to || after.from === after.to;
}

/**
 * The hours at which to take an end of a segment that lies at a jump. They are slightly inside it, so that rounding in
 * the tax rules cannot put them on the other side of the jump.
 */
export function insideEnd({ from, to }: BudgetSegment, end: "from" | "to"): number {
  const margin = Math.min(1e-10 * to, (to - from) / 4);
  return end === "from" ? from + margin : to - margin;
}
