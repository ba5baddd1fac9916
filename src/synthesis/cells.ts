// The cells of a survey that is being rewritten, and their original values.
import { inputsOf, type Node, substitute } from "../formula/graph.js";
import { type ColumnInput, isColumn } from "../survey/columns.js";
import { positionsWhere, valuesIn } from "../survey/sample.js";

export interface Cells {
  readonly length: number;
  /** A formula's values as the columns stand, and as they stood before any was written. */
  now(formula: Node): Float64Array;
  before(formula: Node): Float64Array;
  write(column: ColumnInput, values: Float64Array): void;
  written(): ColumnInput[];
}

export function cellsOf(length: number): Cells {
  const rows = new Int32Array(length).map((_, i) => i);
  const originals = new Map<ColumnInput, ColumnInput>();
  return {
    length,
    now: (formula) => valuesIn(rows, [formula])[0],
    before: (formula) => valuesIn(rows, substitute([formula], originals))[0],
    write(column: ColumnInput, values: Float64Array): void {
      if (!originals.has(column)) originals.set(column, { ...column, values: column.values.slice() });
      column.values.set(values);
    },
    written: () => [...originals.keys()],
  };
}

export function columnsIn(...formulas: readonly Node[]): ColumnInput[] {
  return inputsOf(...formulas).filter(isColumn);
}

/** The rows in which a value is wanted, and is missed by more than rounding. */
export function misses(found: Float64Array, wanted: Float64Array): number[] {
  const scale = wanted.reduce((total, value) => total + (Number.isFinite(value) ? Math.abs(value) : 0), 0);
  const slack = (i: number): number => 1e-10 * (Math.abs(wanted[i]) + scale / wanted.length);
  return positionsWhere(
    wanted.length,
    (i) => Number.isFinite(wanted[i]) && !(Math.abs(found[i] - wanted[i]) <= slack(i)),
  );
}
