// One household's budget line, as plain data for tables, charts and JSON.
import { InputError } from "../input/errors.js";
import { rowsOf } from "../survey/sample.js";
import { type Budget, choosers } from "./budget.js";
import { convexHull, isConvex } from "./hull.js";
import { approximationWarnings, netTaxAt, type TaxSchedules, taxSchedules } from "./schedules.js";
import { type BudgetSegment, consumptionOn, jumpsBetween, segmentsOf } from "./segments.js";
import { smoothedTax } from "./smoothing.js";

/** On it, consumption = virtual_income + net_wage · hours. A lone point has from_hours = to_hours, and no slope. */
export interface LineSegment {
  readonly from_hours: number;
  readonly to_hours: number;
  /** Whether the end itself is on this segment. Only at a jump is it not. */
  readonly includes_from: boolean;
  readonly includes_to: boolean;
  readonly from_consumption: number;
  readonly to_consumption: number;
  readonly net_wage: number | null;
  readonly marginal_rate: number | null;
  readonly virtual_income: number | null;
  /** How the segment begins. At a convex kink the marginal rate rises, and at a non-convex one it falls. */
  readonly begins_with: "start" | "convex_kink" | "non_convex_kink" | "jump";
  /** The change in consumption where the segment begins. */
  readonly jump: number;
}

export interface LinePoint {
  readonly hours: number;
  readonly consumption: number;
  readonly net_tax: number;
  /** Only if the spec has them. Consumption and the marginal rate are then net of them. */
  readonly work_costs?: number;
  /** On the next unit of earnings. */
  readonly marginal_rate: number;
}

export interface BudgetLine {
  /** The tax system's. */
  readonly title: string;
  readonly worker: string;
  readonly wage: number;
  /** Non-labor income and the other workers' earnings, before tax. */
  readonly other_income: number;
  readonly observed: LinePoint;
  readonly convex: boolean;
  readonly segments: readonly LineSegment[];
  readonly hull?: readonly LineSegment[];
  readonly smoothed?: { readonly bandwidth: number; readonly points: readonly LinePoint[] };
  /** 0 for an exact line, otherwise the largest error in money. */
  readonly approximation_error: number;
  readonly warnings: readonly string[];
}

export interface LineRequest {
  /** Where the line ends. */
  readonly maxHours: number;
  /** The position among `choosers(budget)` of the worker whose hours move (default 0). */
  readonly chooser?: number;
  /** In place of the worker's own. */
  readonly wage?: number;
  readonly hull?: boolean;
  /** The bandwidth of a smoothed curve. */
  readonly smoothing?: number;
}

const SMOOTHED_STEPS = 40;

function lineSegments(segments: readonly BudgetSegment[], wage: number): LineSegment[] {
  return segments.map((segment, k) => {
    const { from, to, netWage } = segment;
    const before: BudgetSegment | undefined = segments[k - 1];
    const isJump = before !== undefined && jumpsBetween(before, segment);
    const kink = before && netWage > before.netWage ? "non_convex_kink" : "convex_kink";
    return {
      from_hours: from,
      to_hours: to,
      includes_from: segment.includesFrom,
      includes_to: segment.includesTo,
      from_consumption: consumptionOn(segment, from),
      to_consumption: consumptionOn(segment, to),
      net_wage: to > from ? netWage : null,
      marginal_rate: to > from ? 1 - netWage / wage : null,
      virtual_income: to > from ? segment.virtualIncome : null,
      begins_with: before === undefined ? "start" : isJump ? "jump" : kink,
      jump: isJump ? consumptionOn(segment, from) - consumptionOn(before, from) : 0,
    };
  });
}

/** The line of the household at position i of the budget's sample. Any other worker keeps the observed hours. */
export function lineOf(budget: Budget, i: number, request: LineRequest): BudgetLine {
  const { maxHours, chooser = 0, smoothing } = request;
  const worker = choosers(budget)[chooser];
  if (!((request.wage ?? worker.wages[i]) > 0)) {
    throw new InputError(
      `${budget.sample.name} (${rowsOf(budget.sample, [i])}): "${worker.name}" has no wage, and so no budget line. Give one with --wage, or impute wages.`,
    );
  }
  const wages = request.wage === undefined ? undefined : new Float64Array(worker.wages.length).fill(request.wage);
  const traced = { chooser, wages, maxHours: Math.max(maxHours, worker.hours[i]), only: i };
  const schedules = taxSchedules(budget, traced);
  const taxAlone = budget.workCosts && taxSchedules({ ...budget, workCosts: undefined }, traced);
  const [wage, otherIncome] = [schedules.wages[i], schedules.otherIncome[i]];
  const segments = segmentsOf(schedules, i, maxHours);
  const pointAt = (hours: number, bandwidth: number): LinePoint => {
    const earnings = wage * hours;
    const amountOn = (own: TaxSchedules): number =>
      bandwidth > 0 ? smoothedTax(own, i, earnings, bandwidth).tax : netTaxAt(own, i, earnings);
    const [total, netTax] = [amountOn(schedules), amountOn(taxAlone ?? schedules)];
    return {
      hours,
      consumption: otherIncome + earnings - total,
      net_tax: netTax,
      ...(taxAlone && { work_costs: total - netTax }),
      marginal_rate: smoothedTax(schedules, i, earnings, bandwidth).rate,
    };
  };
  const curve = (bandwidth: number): LinePoint[] =>
    Array.from({ length: SMOOTHED_STEPS + 1 }, (_, n) => pointAt((maxHours * n) / SMOOTHED_STEPS, bandwidth));
  return {
    title: budget.tax.title,
    worker: worker.name,
    wage,
    other_income: otherIncome,
    observed: pointAt(worker.hours[i], 0),
    convex: isConvex(segments),
    segments: lineSegments(segments, wage),
    ...(request.hull && { hull: lineSegments(convexHull(segments), wage) }),
    ...(smoothing !== undefined && { smoothed: { bandwidth: smoothing, points: curve(smoothing) } }),
    approximation_error: schedules.errors[i],
    warnings: approximationWarnings(schedules, budget),
  };
}
