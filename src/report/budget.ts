import type { BudgetLine, LineSegment } from "../budget/line.js";
import type { HouseholdBudget } from "../study/budget.js";
import { decimals, percent, signed, significant } from "./formats/figures.js";
import type { Cell, Figure, Grid } from "./formats/grid.js";

const BEGINNINGS = { start: "", convex_kink: "kink", non_convex_kink: "non-convex kink", jump: "jump" } as const;

/** Enough decimals to show five digits of the largest value. */
function inUnitsOf(largest: number): (value: number | null) => Figure {
  const places = Math.min(8, Math.max(0, 4 - Math.floor(Math.log10(largest || 1))));
  return (value) => decimals(value, places);
}

function budgetLineGrids(line: BudgetLine, whose: string, notes: readonly string[] = []): Grid[] {
  const { segments, observed, hull, smoothed } = line;
  const hours = inUnitsOf(segments[segments.length - 1].to_hours);
  const money = inUnitsOf(Math.max(...segments.map((segment) => Math.abs(segment.to_consumption))));
  const beginning = ({ begins_with, jump, includes_from }: LineSegment): string =>
    begins_with === "jump"
      ? `jump of ${signed(money(jump)).text}, ${includes_from ? "at" : "just above"} these hours`
      : BEGINNINGS[begins_with];
  const segmentGrid = (title: string, rows: readonly LineSegment[]): Grid => ({
    title,
    header: [
      "Segment",
      "From hours",
      "To hours",
      "Consumption",
      "Marginal rate",
      "Net wage",
      "Virtual income",
      "Begins with",
    ],
    sections: [
      rows.map((segment, k): Cell[] => [
        String(k + 1),
        hours(segment.from_hours),
        hours(segment.to_hours),
        money(segment.from_consumption),
        percent(segment.marginal_rate, 2),
        significant(segment.net_wage),
        money(segment.virtual_income),
        beginning(segment),
      ]),
    ],
  });

  const own = {
    ...segmentGrid(`Budget line of ${whose}, under ${line.title}`, segments),
    notes: [
      `Consumption is at the segment's start; along it, consumption = virtual income + net wage × hours. The budget set is ${line.convex ? "convex" : "not convex"}.`,
      `The gross wage is ${significant(line.wage).text}, and other income before tax is ${money(line.other_income).text}.`,
      `At the observed ${hours(observed.hours).text} hours, net tax is ${money(observed.net_tax).text}, ${observed.work_costs === undefined ? "" : `work costs ${money(observed.work_costs).text}, `}consumption ${money(observed.consumption).text} and the marginal rate ${percent(observed.marginal_rate, 2).text}.`,
      ...notes,
    ],
  };
  const curve = smoothed && {
    title: `Smoothed with a bandwidth of ${smoothed.bandwidth}`,
    header: ["Point", "Hours", "Consumption", "Net tax", "Marginal rate"],
    sections: [
      smoothed.points.map((point, k) => [
        String(k + 1),
        hours(point.hours),
        money(point.consumption),
        money(point.net_tax),
        percent(point.marginal_rate, 2),
      ]),
    ],
  };
  return [own, ...(hull ? [segmentGrid("Its convex hull", hull)] : []), ...(curve ? [curve] : [])];
}

export function budgetGrids({ row, baseline, reform, notes }: HouseholdBudget): Grid[] {
  const whose = `${baseline.worker} in row ${row}`;
  return [...budgetLineGrids(baseline, whose, notes), ...(reform ? budgetLineGrids(reform, whose) : [])];
}
