// Counts a column's distinct values, in time proportional to its rows.
import type { TextColumn } from "../formats/table.js";
import { ascendingOrder } from "../numerics/statistics.js";
import { gather } from "./sample.js";

/** A column's distinct values, with the rows and the weight that each has. */
export interface FrequencyTable<Value> {
  readonly values: readonly Value[];
  readonly rows: Float64Array;
  readonly weights: Float64Array;
}

/** Finite values, each with its row's weight. */
interface Cells {
  readonly values: Float64Array;
  readonly weights: Float64Array;
}

function finiteCells(values: Float64Array, weights: Float64Array): Cells {
  const [kept, keptWeights] = [new Float64Array(values.length), new Float64Array(values.length)];
  let length = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) continue;
    // Adding 0 makes -0 and 0 one value.
    kept[length] = values[row] + 0;
    keptWeights[length++] = weights[row];
  }
  return { values: kept.subarray(0, length), weights: keptWeights.subarray(0, length) };
}

function sorted({ values, weights }: Cells): Cells {
  const order = ascendingOrder(values);
  return { values: gather(values, order), weights: gather(weights, order) };
}

/** The finite values, in ascending order. */
export function tallyNumbers(column: Float64Array, rowWeights: Float64Array): FrequencyTable<number> {
  const cells = sorted(finiteCells(column, rowWeights));
  const isNew = (cell: number): boolean => cell === 0 || cells.values[cell] !== cells.values[cell - 1];
  let distinct = 0;
  for (let cell = 0; cell < cells.values.length; cell++) if (isNew(cell)) distinct++;
  const values = new Array<number>(distinct);
  const [rows, weights] = [new Float64Array(distinct), new Float64Array(distinct)];
  for (let cell = 0, k = -1; cell < cells.values.length; cell++) {
    if (isNew(cell)) values[++k] = cells.values[cell];
    rows[k]++;
    weights[k] += cells.weights[cell];
  }
  return { values, rows, weights };
}

export function tallyTexts({ texts, codes }: TextColumn, rowWeights: Float64Array): FrequencyTable<string> {
  const [rows, weights] = [new Float64Array(texts.length), new Float64Array(texts.length)];
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    rows[codes[row]]++;
    weights[codes[row]] += rowWeights[row];
  }
  return { values: texts, rows, weights };
}
