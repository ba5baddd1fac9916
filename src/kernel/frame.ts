import { ALTERNATIVE, type Input, type Node } from "../formula/graph.js";

/** Some households, perhaps with alternatives, and the values of the inputs for them. */
export interface Frame {
  readonly households: number;
  /** Household i has the rows starts[i] to starts[i + 1] - 1, and starts[0] is 0. Without it, one row each. */
  readonly starts?: Int32Array;
  /** One number for a scalar input; otherwise one for each household or each row, as the input's level says. */
  readonly values: ReadonlyMap<Node, Float64Array | number>;
}

/** The row numbers of households that all have the same number of alternatives. */
export function evenStarts(households: number, alternatives: number): Int32Array {
  const starts = new Int32Array(households + 1);
  for (let i = 1; i <= households; i++) starts[i] = i * alternatives;
  return starts;
}

export function firstRow(frame: Frame, household: number): number {
  return frame.starts ? frame.starts[household] : household;
}

/** The values of an input that varies by household or by alternative. */
export function frameColumn(frame: Frame, node: Input): Float64Array {
  const values = frame.values.get(node);
  const length = node.level === ALTERNATIVE ? firstRow(frame, frame.households) : frame.households;
  if (typeof values === "object" && values.length === length) return values;
  throw new Error(`The frame's values of "${node.name}" are absent or of the wrong length.`);
}

export function withInputs(frame: Frame, values: Iterable<readonly [Node, Float64Array | number]>): Frame {
  return { ...frame, values: new Map([...frame.values, ...values]) };
}

/** A block's vectors should stay in the processor's cache together. */
export const BLOCK_ROWS = 512;

/** Splits a frame into runs of whole households of at most BLOCK_ROWS rows, or else of one household. */
export function* blocksOf(frame: Frame): Generator<readonly [from: number, to: number]> {
  for (let from = 0, to = 1; from < frame.households; from = to++) {
    const most = Math.min(frame.households, from + BLOCK_ROWS);
    if (!frame.starts) to = most;
    while (to < most && firstRow(frame, to + 1) - firstRow(frame, from) <= BLOCK_ROWS) to++;
    yield [from, to];
  }
}

/** The most rows in any block of the frame. */
export function largestBlock({ households, starts }: Frame): number {
  let rows = BLOCK_ROWS;
  for (let i = 0; starts && i < households; i++) rows = Math.max(rows, starts[i + 1] - starts[i]);
  return rows;
}

/** Writes the row numbers of the households `from` to `to`, counted from the block's first row. */
export function writeStarts(frame: Frame, from: number, to: number, words: Int32Array, address: number): void {
  const first = firstRow(frame, from);
  for (let i = from; i <= to; i++) words[(address >> 2) + i - from] = firstRow(frame, i) - first;
}
