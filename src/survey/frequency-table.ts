// Counts a column's distinct values, in time proportional to its rows.
import type { TextColumn } from "../formats/table.js";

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

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
/** Which 32-bit half of a double holds its sign, in this machine's byte order. */
const HIGH = new Int32Array(Float64Array.of(-0).buffer).findIndex((word) => word !== 0);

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

/** Doubles rise with their bits once the sign is flipped, and in a negative one all the other bits too. */
function digitOf(words: Int32Array, cell: number, half: number, shift: number): number {
  const flipped = (words[2 * cell + HIGH] >> 31) | (half === HIGH ? 1 << 31 : 0);
  return ((words[2 * cell + half] ^ flipped) >>> shift) & (DIGITS - 1);
}

/** One pass of a radix sort. It moves nothing, and gives false, if all the cells have the same digit. */
function sortByDigit({ values, weights }: Cells, into: Cells, half: number, shift: number): boolean {
  const words = new Int32Array(values.buffer);
  const starts = new Int32Array(DIGITS + 1);
  for (let cell = 0; cell < values.length; cell++) starts[digitOf(words, cell, half, shift) + 1]++;
  if (starts.includes(values.length)) return false;
  for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
  for (let cell = 0; cell < values.length; cell++) {
    const target = starts[digitOf(words, cell, half, shift)]++;
    into.values[target] = values[cell];
    into.weights[target] = weights[cell];
  }
  return true;
}

/** Equal values keep their order. The cells given are overwritten. */
function sorted(cells: Cells): Cells {
  const { length } = cells.values;
  let spare: Cells = { values: new Float64Array(length), weights: new Float64Array(length) };
  let current = cells;
  for (const half of [1 - HIGH, HIGH]) {
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (sortByDigit(current, spare, half, shift)) [current, spare] = [spare, current];
    }
  }
  return current;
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
