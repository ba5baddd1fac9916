import { normalCdf } from "../numerics/normal.js";
import { sortedQuantile, sum } from "../numerics/statistics.js";

/** Values in ascending order, with shares that sum to one. */
export interface Distribution {
  readonly values: Float64Array;
  readonly shares: Float64Array;
}

/** Collects any number of weighted values in bounded memory, without sorting them. */
export interface Tally {
  add(values: Float64Array, weights: Float64Array): void;
  distribution(): Distribution;
}

const CELL_BITS = 11;
const CELLS = 2 ** CELL_BITS;
/** Sign and exponent take the first 12 bits of a double. */
const PAGES = 4096;
const HIGH_WORD = new Uint32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;

/**
 * Values that agree in sign, exponent and 11 leading bits, and so to within 0.05%, are merged at their weighted mean.
 * That keeps every mean exact, and moves a Gini coefficient by far less than its last printed digit.
 */
export function newTally(): Tally {
  const pages: (Float64Array | undefined)[] = new Array(PAGES).fill(undefined);
  return {
    add(values: Float64Array, weights: Float64Array): void {
      const words = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
      for (let j = 0; j < values.length; j++) {
        if (!(weights[j] > 0)) continue;
        const word = values[j] === 0 ? 0 : words[2 * j + HIGH_WORD];
        pages[word >>> 20] ??= new Float64Array(2 * CELLS);
        const page = pages[word >>> 20] as Float64Array;
        const cell = 2 * ((word >>> (20 - CELL_BITS)) & (CELLS - 1));
        page[cell] += weights[j];
        page[cell + 1] += weights[j] * values[j];
      }
    },
    distribution(): Distribution {
      const values: number[] = [];
      const weights: number[] = [];
      for (let rank = 0; rank < PAGES; rank++) {
        const isNegative = rank < PAGES / 2;
        const page = pages[isNegative ? PAGES - 1 - rank : rank - PAGES / 2];
        for (let n = 0; page && n < CELLS; n++) {
          const cell = 2 * (isNegative ? CELLS - 1 - n : n);
          if (page[cell] === 0) continue;
          values.push(page[cell + 1] / page[cell]);
          weights.push(page[cell]);
        }
      }
      const total = sum(weights);
      return { values: new Float64Array(values), shares: new Float64Array(weights).map((weight) => weight / total) };
    },
  };
}

export function distributionOf(values: Float64Array, weights: Float64Array): Distribution {
  const tally = newTally();
  tally.add(values, weights);
  return tally.distribution();
}

/** The least value at or below which lies at least `share` of the weight. */
export function quantileOf({ values, shares }: Distribution, share: number): number {
  return sortedQuantile(values, shares, share);
}

export function shareBelow({ values, shares }: Distribution, limit: number): number {
  let share = 0;
  for (let i = 0; i < values.length && values[i] < limit; i++) share += shares[i];
  return Math.min(1, share);
}

const BLUR = 0.05;

/**
 * `shareBelow` a limit that is blurred by 5% of itself. On few households the sharp share moves in steps as each one
 * crosses the limit, and over draws of the parameters those steps would pass for uncertainty.
 */
export function blurredShareBelow(distribution: Distribution, limit: number): number {
  if (limit === 0) return shareBelow(distribution, limit);
  const { values, shares } = distribution;
  return sum(shares.map((share, i) => share * normalCdf((limit - values[i]) / (BLUR * Math.abs(limit)))));
}
