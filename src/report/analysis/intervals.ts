// How estimates with intervals are shown.
import { count } from "../../input/phrases.js";
import type { Estimate } from "../../simulation/intervals/intervals.js";
import type { Uncertainty } from "../../simulation/intervals/uncertainty.js";
import type { Coverage } from "../../simulation/simulator.js";
import { decimals } from "../formats/figures.js";
import type { Cell, Figure, Grid } from "../formats/grid.js";

export type Show = (value: number | null | undefined) => Figure;

export const INTERVAL_HEADER: readonly string[] = ["95% from", "to"];

export function intervalCells({ interval }: Estimate, show: Show): Cell[] {
  return interval ? interval.map((end) => show(end)) : ["", ""];
}

/** Shows amounts of the size of `typical` with enough decimals to see a small change in them. */
export function amounts(typical: number): Show {
  const size = Math.abs(typical);
  return (value) => decimals(value, size >= 100 ? 1 : size >= 10 ? 2 : 4);
}

/** A share in percentage points, without the sign %. */
export const points: Show = (share) => decimals(typeof share === "number" ? 100 * share : null, 2);

/** Leaves out the columns in which every cell is blank, such as those of intervals that were not computed. */
export function withoutBlankColumns(grid: Grid): Grid {
  const rows = grid.sections.flat();
  const kept = [...grid.header.keys()].filter((j) => rows.some((row) => (row[j] ?? "") !== ""));
  return {
    ...grid,
    header: kept.map((j) => grid.header[j]),
    sections: grid.sections.map((section) => section.map((row) => kept.map((j) => row[j] ?? ""))),
  };
}

/** How the figures and their intervals were made. */
export function methodNotes({
  uncertainty,
  simulated,
  method,
  wages,
}: Coverage & { readonly uncertainty: Uncertainty }): string[] {
  const { draws, failed, households } = uncertainty;
  const some = households < simulated ? `, each on a seeded subsample of ${count(households, "household")}` : "";
  const kind = uncertainty.method === "normal" ? "1.96 standard errors, from" : "percentiles of";
  const source =
    uncertainty.source === "bootstrap"
      ? count(draws - failed, "bootstrap replicate")
      : `${count(draws - failed, "draw")} of the parameters`;
  const origin =
    uncertainty.method === "delta" ? "1.96 standard errors, by the delta method" : `${kind} ${source}${some}`;
  return [
    ...(uncertainty.method ? [`Intervals are ${origin}.`] : []),
    ...(method === null ? [] : [`Simulated by Hausman's method ${method}.`]),
    ...(wages === null ? [] : [`Wage setting: ${wages}.`]),
  ];
}

/** A group's interval is computed on its few members among the households of each draw. */
export function groupNotes({ uncertainty, simulated }: Coverage & { readonly uncertainty: Uncertainty }): string[] {
  const { method, households } = uncertainty;
  if (!method || households >= simulated) return [];
  return [`A group's interval is rough: it rests on the group's part of ${count(households, "household")}.`];
}
