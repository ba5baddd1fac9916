import { inputsOf, type Node } from "../formula/graph.js";
import { listRows } from "../input/phrases.js";
import { reusingVectorFunction, vectorFunction } from "../kernel/evaluate.js";
import type { Frame } from "../kernel/frame.js";
import { type ColumnInput, isColumn } from "./columns.js";

export const SINGLE_CLUSTER_RULES = ["center", "certainty", "average"] as const;

/** How households were drawn, which decides the standard errors. */
export interface Design {
  /** Sampling weights times frequencies. They sum to the number of observations, so without frequencies their mean is 1. */
  readonly weights: Float64Array;
  /** How many identical observations each household is. Without it, one. */
  readonly frequencies?: Float64Array;
  /** Each household's cluster and stratum, numbered from 0. */
  readonly clusters?: Int32Array;
  readonly strata?: Int32Array;
  /** Where the sample is a subpopulation: the number of sampling units that each stratum has in the whole survey. */
  readonly stratumSizes?: Float64Array;
  /** What a stratum with one sampling unit adds to the variance. Without it, such a stratum is refused. */
  readonly singleCluster?: (typeof SINGLE_CLUSTER_RULES)[number];
}

/** The households that a study uses. */
export interface Sample extends Design {
  /** How messages call the survey. */
  readonly name: string;
  readonly households: number;
  /** The survey's rows that are used, counted from 0. */
  readonly rows: Int32Array;
  /** Where a row is an alternative, household i has rows[starts[i]] up to rows[starts[i + 1]]. */
  readonly starts?: Int32Array;
}

/** A sample as it was selected from its survey. */
export interface SelectedSample extends Sample {
  /** weights[i] * meanWeight is the number of households that household i stands for, its frequency included. */
  readonly meanWeight: number;
}

export interface SampleCounts {
  readonly read: number;
  readonly used: number;
  readonly left_out: readonly { readonly reason: string; readonly rows: number }[];
}

/** The rows from 0 up to `length`. */
export function everyRow(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

function gatherInto(picked: Float64Array, values: Float64Array, rows: Int32Array): Float64Array {
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

export function gather(values: Float64Array, rows: Int32Array): Float64Array {
  return gatherInto(new Float64Array(rows.length), values, rows);
}

/** Arrays that are reused for each frame of a pass. */
type ScratchArrays = Map<Node, Float64Array>;

function scratchArray(scratch: ScratchArrays, column: Node, length: number): Float64Array {
  const held = scratch.get(column);
  const array = held && held.length >= length ? held : new Float64Array(length);
  scratch.set(column, array);
  return array.subarray(0, length);
}

function isContiguous(rows: Int32Array): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] !== rows[0] + i) return false;
  return rows.length > 0;
}

/** The values, in the given rows, of those inputs that are columns. They may be the survey's own: only read them. */
export function columnValues(
  inputs: readonly Node[],
  rows: Int32Array,
  scratch: ScratchArrays = new Map(),
): Map<Node, Float64Array | number> {
  const isRun = isContiguous(rows);
  const pick = (column: ColumnInput): Float64Array =>
    isRun
      ? column.values.subarray(rows[0], rows[0] + rows.length)
      : gatherInto(scratchArray(scratch, column, rows.length), column.values, rows);
  return new Map(inputs.filter(isColumn).map((column) => [column, pick(column)]));
}

/** The households `from` up to `to`, with the values of those inputs that are columns. */
export function frameOf(
  sample: Sample,
  inputs: readonly Node[],
  from: number,
  to: number,
  scratch?: ScratchArrays,
): Frame {
  const { rows, starts } = sample;
  if (!starts) return { households: to - from, values: columnValues(inputs, rows.subarray(from, to), scratch) };
  return {
    households: to - from,
    starts: starts.slice(from, to + 1).map((start) => start - starts[from]),
    values: columnValues(inputs, rows.subarray(starts[from], starts[to]), scratch),
  };
}

const ROWS_AT_A_TIME = 65_536;

/** Runs of households small enough that their rows can be held at once. */
export function* runsOf(households: number, rowsEach = 1): Generator<readonly [from: number, to: number]> {
  const length = Math.max(1, Math.floor(ROWS_AT_A_TIME / rowsEach));
  for (let from = 0; from < households; from += length) yield [from, Math.min(households, from + length)];
}

/** The whole sample, frame by frame, with the columns that the formulas use. Each frame overwrites the last. */
export function* framesOf(sample: Sample, formulas: readonly Node[]): Generator<Frame> {
  const inputs = inputsOf(...formulas);
  const scratch: ScratchArrays = new Map();
  for (const [from, to] of runsOf(sample.households, sample.rows.length / sample.households)) {
    yield frameOf(sample, inputs, from, to, scratch);
  }
}

/** Formulas of columns, evaluated in each of the rows. `allocate` may leave room after the values. */
export function valuesIn(
  rows: Int32Array,
  formulas: readonly Node[],
  allocate = (): Float64Array => new Float64Array(rows.length),
): Float64Array[] {
  const inputs = inputsOf(...formulas);
  const scratch: ScratchArrays = new Map();
  const results = formulas.map(allocate);
  const compute = vectorFunction(formulas);
  for (const [from, to] of runsOf(rows.length)) {
    const parts = results.map((values) => values.subarray(from, to));
    compute({ households: to - from, values: columnValues(inputs, rows.subarray(from, to), scratch) }, parts);
  }
  return results;
}

/** The same in runs of rows. Each run overwrites the last, since allocation costs more than most formulas do. */
export function* valuesByRun(
  rows: Int32Array,
  formulas: readonly Node[],
): Generator<readonly [from: number, values: Float64Array[]]> {
  const inputs = inputsOf(...formulas);
  const scratch: ScratchArrays = new Map();
  const compute = reusingVectorFunction(formulas);
  for (const [from, to] of runsOf(rows.length))
    yield [from, compute({ households: to - from, values: columnValues(inputs, rows.subarray(from, to), scratch) })];
}

/** The positions at which a test holds. */
export function positionsWhere(length: number, test: (position: number) => boolean): number[] {
  const positions: number[] = [];
  for (let i = 0; i < length; i++) if (test(i)) positions.push(i);
  return positions;
}

/** `rows 12, 40, 77`: where some households stand in the survey. */
export function rowsOf({ rows, starts }: Pick<Sample, "rows" | "starts">, households: readonly number[]): string {
  return listRows(households.map((i) => rows[starts ? starts[i] : i] + 1));
}
