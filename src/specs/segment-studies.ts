// Joins all the segments of a spec to their one survey.
import { constant, inputsOf, type Node } from "../formula/graph.js";
import { InputError } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import { bindPlaced } from "../models/names.js";
import { sum } from "../numerics/statistics.js";
import { isColumn } from "../survey/columns.js";
import { type StratumSizes, stratumSizesIn } from "../survey/design.js";
import type { Survey } from "../survey/load.js";
import { rowsOf, type SampleCounts, valuesByRun } from "../survey/sample.js";
import { describeCounts, OTHER_SEGMENTS, selectSample } from "../survey/selection.js";
import { mapSegments } from "./segments.js";
import type { SpecFile } from "./spec-file.js";
import { type BoundSpec, bindSpec, loadSurveyFor, type Study, type StudyRequest, selectStudy } from "./study.js";

export interface BoundSegments {
  readonly survey: Survey;
  /** The segments that have units, in the spec's order. A spec without segments is the only one. */
  readonly segments: readonly BoundSpec[];
  /** The rows that belong to some segment, and why the others do not. */
  readonly counts: SampleCounts;
  readonly warnings: readonly string[];
}

/** The rows in which a test holds, and the others. Among those, `undecided` are the ones in which it is missing. */
function splitRows(rows: Int32Array, test: Node): { taken: Int32Array; others: Int32Array; undecided: Int32Array } {
  const [taken, others] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  const undecided: number[] = [];
  let found = 0;
  for (const [from, [holds]] of valuesByRun(rows, [test])) {
    for (let i = 0; i < holds.length; i++) {
      const row = rows[from + i];
      if (holds[i]) taken[found++] = row;
      else others[from + i - found] = row;
      if (Number.isNaN(holds[i])) undecided.push(row);
    }
  }
  return {
    taken: taken.subarray(0, found),
    others: others.subarray(0, rows.length - found),
    undecided: Int32Array.from(undecided),
  };
}

/** Gives each segment its units, and counts those that none takes. */
function assignUnits(survey: Survey, bound: readonly BoundSpec[]): Omit<BoundSegments, "survey"> {
  const { sample, counts } = selectSample(survey, { where: bound[0].selection.where, needs: [], checks: [] });
  const warnings: string[] = [];
  let left = sample.rows;
  let sizes: StratumSizes | undefined;
  const stratumSizes = (): StratumSizes => {
    sizes ??= stratumSizesIn(counts.read, { ...bound[0].selection, observation: undefined });
    return sizes;
  };
  const segments = bound.flatMap((own): BoundSpec[] => {
    const { segment, names, spec } = own;
    const where = segment?.where && bindPlaced(segment.where.value, segment.where.place, names.data);
    const { taken: rows, others, undecided } = splitRows(left, where?.value ?? constant(1));
    if (where && undecided.length > 0) {
      const columns = inputsOf(where.value).filter(isColumn);
      const missing = columns.filter(({ values }) => undecided.some((row) => Number.isNaN(values[row])));
      const cause = missing.length > 0 ? `, for a missing ${listSome(missing.map(({ name }) => name))}` : "";
      warnings.push(
        `${where.place.describe()}  This cannot be decided for ${count(undecided.length, "unit")} (${rowsOf({ rows: undecided }, [...undecided.keys()])})${cause}, so they are not in "${segment?.name}". If that is meant, begin the test with "not missing(...) and".`,
      );
    }
    left = others;
    if (rows.length > 0) {
      const outside = rows.length < counts.used ? [{ reason: OTHER_SEGMENTS, rows: counts.used - rows.length }] : [];
      const assigned = { rows, leftOut: [...counts.left_out, ...outside], stratumSizes };
      return [{ ...own, selection: { ...own.selection, assigned } }];
    }
    warnings.push(
      `${(where ?? spec).place.describe()}  The segment "${segment?.name}" has no unit in ${survey.name}, and is left out. A unit belongs to the first segment whose "where" holds: check this one's, and those before it.`,
    );
    return [];
  });
  const untaken = left.length > 0 ? [{ reason: "no segment", rows: left.length }] : [];
  const taken = { read: counts.read, used: counts.used - left.length, left_out: [...counts.left_out, ...untaken] };
  if (segments.length === 0)
    throw new InputError([...warnings, `${survey.name}: every segment is empty. ${describeCounts(taken)}`]);
  if (left.length > 0) {
    warnings.push(
      `No segment takes ${count(left.length, "unit")} of ${survey.name} (${rowsOf({ rows: left }, [...left.keys()])}), so estimates and totals leave them out. To keep them, add a last segment without "where" whose workers are fixed.`,
    );
  }
  return { segments, counts: taken, warnings };
}

/** Reads the survey once, and resolves every segment's formulas, so that all their faults are reported together. */
export async function bindSegments(file: SpecFile, request: StudyRequest = {}): Promise<BoundSegments> {
  const survey = await loadSurveyFor(file.specs, request);
  const bound = mapSegments(file.specs, (loaded) => bindSpec(loaded, survey, request));
  if (bound[0].segment) return { survey, ...assignUnits(survey, bound) };
  const read = survey.table.numRows;
  return { survey, segments: bound, counts: { read, used: read, left_out: [] }, warnings: [] };
}

/** The rows that all the segments' studies use between them, and why the others are left out. */
export function combinedCounts({ counts }: BoundSegments, studies: readonly Pick<Study, "counts">[]): SampleCounts {
  const shared = new Map(counts.left_out.map(({ reason, rows }) => [reason, rows]));
  const leftOut = new Map(shared);
  for (const { reason, rows } of studies.flatMap((study) => study.counts.left_out)) {
    // Each study counts again the rows that data.where leaves out of them all.
    if (reason !== OTHER_SEGMENTS) leftOut.set(reason, (leftOut.get(reason) ?? 0) + rows - (shared.get(reason) ?? 0));
  }
  const used = studies.reduce((total, study) => total + study.counts.used, 0);
  const unaccounted = counts.read - used - sum([...leftOut.values()]);
  if (unaccounted > 0) leftOut.set("a segment that failed", unaccounted);
  return { read: counts.read, used, left_out: [...leftOut].map(([reason, rows]) => ({ reason, rows })) };
}

export interface SegmentStudies {
  /** One for each segment that has units, all on one survey. A spec without segments has one. */
  readonly studies: readonly Study[];
  readonly counts: SampleCounts;
  /** Of units that no segment takes, and of empty segments. */
  readonly warnings: readonly string[];
}

export async function openStudies(file: SpecFile, request: StudyRequest = {}): Promise<SegmentStudies> {
  const bound = await bindSegments(file, request);
  const studies = mapSegments(bound.segments, selectStudy);
  return { studies, counts: combinedCounts(bound, studies), warnings: bound.warnings };
}
