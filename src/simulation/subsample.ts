import { randomStream } from "../numerics/random.js";
import { ascendingOrder, sum } from "../numerics/statistics.js";
import { scaledToMeanOne } from "../survey/design.js";
import type { Sample } from "../survey/sample.js";

export interface Subsample {
  readonly sample: Sample;
  /** Where its households stand in the sample that it was taken from. */
  readonly positions: Int32Array;
}

function pick({ name, rows }: Sample, weights: Float64Array): Subsample {
  const positions = Int32Array.from(weights.keys()).filter((i) => weights[i] > 0);
  const own = scaledToMeanOne(weights.filter((weight) => weight > 0));
  return {
    sample: { name, households: positions.length, rows: positions.map((i) => rows[i]), weights: own },
    positions,
  };
}

/**
 * At most `size` households that stand for them all: taken at even steps through the weight, in the order of `ranks`
 * and from a random start. A household that is heavier than a step counts as often as it is hit.
 */
export function subsampleOf(sample: Sample, size: number, ranks: Float64Array, seed: number): Subsample {
  const { households, weights } = sample;
  if (households <= size) return { sample, positions: Int32Array.from(weights.keys()) };
  const step = sum(weights) / size;
  const hits = new Float64Array(households);
  let reached = randomStream(seed, "subsample", size).uniform();
  for (const i of ascendingOrder(ranks)) {
    const next = reached + weights[i] / step;
    hits[i] = Math.floor(next) - Math.floor(reached);
    reached = next;
  }
  return pick(sample, hits);
}

/** Deals the households out, in the order of `ranks`, into parts that each resemble the whole. */
export function partsOf(sample: Sample, parts: number, ranks: Float64Array): Subsample[] {
  const weights = Array.from({ length: Math.min(parts, sample.households) }, () => new Float64Array(sample.households));
  ascendingOrder(ranks).forEach((i, n) => {
    weights[n % weights.length][i] = sample.weights[i];
  });
  return weights.map((own) => pick(sample, own));
}
