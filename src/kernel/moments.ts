// Sums over the households' scores, taken while a block's scores are still in cache.
import { BLOCK_ROWS } from "./frame.js";
import { alignUp, type Workspace } from "./workspace.js";

export interface ScoreMoments {
  /** Σ w s s′ */
  readonly products: readonly (readonly number[])[];
  /** For each parameter, two sums that change if its scores do: Σ ±s with irregular signs, and Σ s². */
  readonly checksums: readonly (readonly [signed: number, squares: number])[];
}

export const irregularSign = (i: number): number => 2 * (Math.imul(i, 0x9e3779b9) >> 31) + 1;

/** The entries of a lower triangle. */
export const triangle = (rows: number): number => (rows * (rows + 1)) / 2;

/** A chunk's sums are the products' lower triangle, and then the checksums. */
export const momentsWidth = (parameters: number): number => triangle(parameters) + 2 * parameters;

/** Adds up the chunks' sums, in order. */
export function momentsFrom(sums: Float64Array, parameters: number): ScoreMoments {
  const totals = new Float64Array(momentsWidth(parameters));
  for (let i = 0; i < sums.length; i++) totals[i % totals.length] += sums[i];
  const all = Array.from({ length: parameters }, (_, k) => k);
  return {
    products: all.map((k) => all.map((l) => totals[triangle(Math.max(k, l)) + Math.min(k, l)])),
    checksums: all.map((k) => [totals[triangle(parameters) + 2 * k], totals[triangle(parameters) + 2 * k + 1]]),
  };
}

const VECTOR_BYTES = 8 * BLOCK_ROWS;

/** One thread's scratch memory: signs from which each block takes its own run, a vector, the sums, and the scores' addresses. */
export const momentsBytes = (parameters: number): number =>
  alignUp(3 * VECTOR_BYTES + 8 * momentsWidth(parameters) + 4 * parameters);

export interface MomentsAccumulator {
  /** What has been accumulated so far. */
  readonly sums: Float64Array;
  /** Adds the moments of the block that has just run, whose first household is the sample's `first`. */
  add(first: number, households: number): void;
  /** Adds `sums` to `totals`, and starts afresh. */
  moveTo(totals: Float64Array): void;
}

/** `weight` and `scores` are slots, and `momentsBytes` must be free at `signs`. */
export function momentsAccumulator(
  space: Workspace,
  signs: number,
  weight: number,
  scores: readonly number[],
): MomentsAccumulator {
  const { kernel, doubles, words, addressOf } = space;
  const [scratch, at] = [signs + 2 * VECTOR_BYTES, signs + 3 * VECTOR_BYTES];
  const sums = doubles.subarray(at >> 3, (at >> 3) + momentsWidth(scores.length));
  const checksums = sums.subarray(triangle(scores.length));
  const list = at + sums.byteLength;
  for (let i = 0; i < 2 * BLOCK_ROWS; i++) doubles[(signs >> 3) + i] = irregularSign(i);
  return {
    sums,
    add(first: number, households: number): void {
      const run = signs + 8 * ((Math.imul(first, 0x9e3779b9) >>> 16) % BLOCK_ROWS);
      for (let k = 0; k < scores.length; k++) {
        const address = addressOf(scores[k]);
        words[(list >> 2) + k] = address;
        checksums[2 * k] += kernel.sumOfProducts(run, address, households);
        checksums[2 * k + 1] += kernel.sumOfProducts(address, address, households);
      }
      kernel.crossProducts(list, scores.length, addressOf(weight), households, scratch, at);
    },
    moveTo(totals: Float64Array): void {
      for (let i = 0; i < sums.length; i++) totals[i] += sums[i];
      sums.fill(0);
    },
  };
}
