import { HIGH_WORD, sortedQuantile, sum } from "../../numerics/statistics.js";

/** Values in ascending order, with shares that sum to one. */
export interface Distribution {
  readonly values: Float64Array;
  readonly shares: Float64Array;
}

/** A histogram's filled cells in ascending order, as plain data. */
export interface HistogramCells {
  readonly keys: Int32Array;
  readonly weights: Float64Array;
  /** Σ weight · value. */
  readonly totals: Float64Array;
}

/** Collects any number of weighted values in bounded memory, without sorting them. Histograms add. */
export interface Histogram {
  add(values: Float64Array, weights: Float64Array): void;
  merge(cells: HistogramCells): void;
  cells(): HistogramCells;
  distribution(): Distribution;
}

const CELL_BITS = 11;
const CELLS = 2 ** CELL_BITS;
/** Sign and exponent take the first 12 bits of a double. */
const PAGES = 4096;

/** The mean of many copies of a round value misses it in the last bits, and could then fall into the band below. */
function meanOfCell(total: number, weight: number): number {
  const mean = total / weight;
  const round = Math.round(mean * 1e4) / 1e4;
  return Math.abs(round - mean) <= 1e-12 * Math.abs(mean) ? round : mean;
}

/**
 * Values that agree in sign, exponent and 11 leading bits, and so to within 0.05%, are merged at their weighted mean.
 * That keeps every mean exact, and moves a Gini coefficient by far less than its last printed digit.
 */
export function newHistogram(): Histogram {
  const pages: (Float64Array | undefined)[] = new Array(PAGES).fill(undefined);
  const pageAt = (number: number): Float64Array => {
    pages[number] ??= new Float64Array(2 * CELLS);
    return pages[number];
  };

  function cells(): HistogramCells {
    const [keys, weights, totals]: number[][] = [[], [], []];
    for (let rank = 0; rank < PAGES; rank++) {
      const isNegative = rank < PAGES / 2;
      const number = isNegative ? PAGES - 1 - rank : rank - PAGES / 2;
      const page = pages[number];
      for (let n = 0; page && n < CELLS; n++) {
        const cell = isNegative ? CELLS - 1 - n : n;
        if (page[2 * cell] === 0) continue;
        keys.push(number * CELLS + cell);
        weights.push(page[2 * cell]);
        totals.push(page[2 * cell + 1]);
      }
    }
    return { keys: new Int32Array(keys), weights: new Float64Array(weights), totals: new Float64Array(totals) };
  }

  return {
    add(values, weights): void {
      const words = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
      for (let j = 0; j < values.length; j++) {
        if (!(weights[j] > 0)) continue;
        const word = values[j] === 0 ? 0 : words[2 * j + HIGH_WORD];
        const page = pages[word >>> 20] ?? pageAt(word >>> 20);
        const cell = 2 * ((word >>> (20 - CELL_BITS)) & (CELLS - 1));
        page[cell] += weights[j];
        page[cell + 1] += weights[j] * values[j];
      }
    },
    merge({ keys, weights, totals }): void {
      for (let n = 0; n < keys.length; n++) {
        const page = pageAt(keys[n] >>> CELL_BITS);
        const cell = 2 * (keys[n] & (CELLS - 1));
        page[cell] += weights[n];
        page[cell + 1] += totals[n];
      }
    },
    cells,
    distribution(): Distribution {
      const { weights, totals } = cells();
      const all = sum(weights);
      return {
        values: totals.map((total, n) => meanOfCell(total, weights[n])),
        shares: weights.map((weight) => weight / all),
      };
    },
  };
}

export function distributionOf(values: Float64Array, weights: Float64Array): Distribution {
  const histogram = newHistogram();
  histogram.add(values, weights);
  return histogram.distribution();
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
