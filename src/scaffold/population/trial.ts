// Estimates a drafted population study on part of its survey, and simplifies the segments that fail.
import type { Table } from "apache-arrow";
import { SegmentError } from "../../fits/estimate-segments.js";
import type { Fit } from "../../fits/fit.js";
import { columnOf, pickRows, tableOf } from "../../formats/table.js";
import { InputError } from "../../input/errors.js";
import type { Spec } from "../../models/registry.js";
import { estimate } from "../../study/estimate.js";
import type { PlannedSegment } from "./segments.js";

export interface SegmentTrial {
  /** Those that gave a sound estimate. */
  readonly planned: readonly PlannedSegment[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** Why the spec as a whole does not run. */
  readonly faults: readonly string[];
}

/** Whole households, evenly spaced, with about `most` persons in all. */
export function someHouseholds(table: Table, householdId: string, most: number): Table {
  const step = Math.ceil(table.numRows / most);
  if (step === 1) return table;
  const column = columnOf(table, householdId);
  const ids = column.kind === "text" ? column.codes : column.values;
  const numbers = new Map<number, number>();
  const rows = new Int32Array(table.numRows)
    .map((_, row) => row)
    .filter((row) => (numbers.get(ids[row]) ?? numbers.set(ids[row], numbers.size).size - 1) % step === 0);
  return tableOf(
    table.schema.fields.map(({ name }) => pickRows(columnOf(table, name), rows)),
    rows.length,
  );
}

function faultIn(fit: Fit, name: string): string | undefined {
  const own = fit.segments?.[name];
  if (!own) return fit.diagnostics.failures.find((failure) => failure.includes(name)) ?? "It has no estimate.";
  if (!own.converged) return own.diagnostics.failures[0];
  const income = own.parameters.find((parameter) => parameter.name === "income");
  return income && income.estimate > 0 ? undefined : "Its utility does not rise with income.";
}

/** A segment that fails is tried in its plain version, and then left to the segment that does not respond. */
export async function trySegments(
  segments: readonly PlannedSegment[],
  specOf: (planned: readonly PlannedSegment[]) => object,
  data: Table,
): Promise<SegmentTrial> {
  const sound = new Map<string, PlannedSegment>();
  const [notes, warnings]: string[][] = [[], []];
  let pending = segments;
  do {
    const spec = JSON.parse(JSON.stringify(specOf(pending))) as Spec;
    const fit = await estimate(spec, { data }).catch((error: unknown) => {
      if (error instanceof SegmentError) return error.fit;
      if (error instanceof InputError) return error;
      throw error;
    });
    if (fit instanceof InputError) return { planned: segments, notes: [], warnings: [], faults: fit.faults };
    if (!fit.segments?.others && fit.diagnostics.failures.some((failure) => failure.includes('"others"')))
      return { planned: segments, notes: [], warnings: [], faults: fit.diagnostics.failures };
    pending = pending.flatMap((own) => {
      const fault = faultIn(fit, own.name);
      if (fault !== undefined && !own.isPlain) return [{ ...own, isPlain: true }];
      if (fault !== undefined) {
        warnings.push(`The segment ${own.name} gave no sound estimate, so its tax units do not respond. ${fault}`);
        return [];
      }
      if (own.isPlain)
        notes.push(`The segment ${own.name} has a plainer model, as the usual one gave no sound estimate.`);
      sound.set(own.name, own);
      return [];
    });
  } while (pending.length > 0);
  return { planned: segments.flatMap(({ name }) => sound.get(name) ?? []), notes, warnings, faults: [] };
}
