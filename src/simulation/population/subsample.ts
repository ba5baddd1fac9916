// The households that a pass runs over: everyone, or some who stand for them.
import { randomStream } from "../../numerics/random.js";
import { ascendingOrder, sum } from "../../numerics/statistics.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { gather } from "../../survey/sample.js";
import type { PopulationColumns } from "./population.js";

/** Each segment's weights add up to the same in every set. */
export interface HouseholdSet {
  /** Threads know by this which blocks they have built already. */
  readonly id: number;
  /** Segment s has the set's households from starts[s] up to starts[s + 1]. */
  readonly starts: readonly number[];
  /** Where each stands in the population. Absent if the set is everyone. */
  readonly positions?: Int32Array;
  readonly weights: Float64Array;
}

let setsMade = 0;

export function everyoneIn({ starts, weights }: PopulationColumns): HouseholdSet {
  return { id: setsMade++, starts, weights };
}

export function positionsIn({ positions }: HouseholdSet, from: number, to: number): Int32Array {
  if (positions) return positions.subarray(from, to);
  const own = new Int32Array(to - from);
  for (let i = from; i < to; i++) own[i - from] = i;
  return own;
}

/** By position in the population: the weight in the set, or 0. */
export function weightsByPosition({ positions, weights }: HouseholdSet, households: number): Float64Array {
  if (!positions) return weights;
  const spread = new Float64Array(households);
  for (const [i, position] of positions.entries()) spread[position] = weights[i];
  return spread;
}

/** `choose` gets a segment's weights and its households in the order of `ranks`, and gives new weights on any scale. */
function reweighted(
  set: HouseholdSet,
  ranks: Float64Array,
  choose: (weights: Float64Array, order: Int32Array, segment: number) => Float64Array,
): HouseholdSet {
  const [kept, keptWeights, starts]: number[][] = [[], [], [0]];
  for (let s = 0; s + 1 < set.starts.length; s++) {
    const [from, to] = [set.starts[s], set.starts[s + 1]];
    const [own, before] = [positionsIn(set, from, to), set.weights.subarray(from, to)];
    const after = choose(before, ascendingOrder(gather(ranks, own)), s);
    const scale = sum(before) / sum(after);
    for (let i = 0; i < after.length; i++) {
      if (!(after[i] > 0)) continue;
      kept.push(own[i]);
      keptWeights.push(scale * after[i]);
    }
    starts.push(kept.length);
  }
  const [positions, weights] = [new Int32Array(new SharedArrayBuffer(4 * kept.length)), sharedDoubles(kept.length)];
  positions.set(kept);
  weights.set(keptWeights);
  return { id: setsMade++, starts, positions, weights };
}

const LEAST_OF_A_SEGMENT = 30;

/**
 * About `size` households that stand for them all: taken in each segment at even steps through the weight, in the order
 * of `ranks` and from a random start. A household that is heavier than a step counts as often as it is hit.
 */
export function systematicSample(set: HouseholdSet, size: number, ranks: Float64Array, seed: number): HouseholdSet {
  if (set.weights.length <= size) return set;
  const total = sum(set.weights);
  return reweighted(set, ranks, (weights, order, segment) => {
    const weight = sum(weights);
    const wanted = Math.max(LEAST_OF_A_SEGMENT, Math.round((size * weight) / total));
    if (weights.length <= wanted) return weights;
    const hits = new Float64Array(weights.length);
    let reached = randomStream(seed, "subsample", size + segment).uniform();
    for (const i of order) {
      const next = reached + (weights[i] * wanted) / weight;
      hits[i] = Math.floor(next) - Math.floor(reached);
      reached = next;
    }
    return hits;
  });
}

/** Deals the households out, in the order of `ranks`, into parts that each resemble the whole. */
export function interleavedParts(set: HouseholdSet, parts: number, ranks: Float64Array): HouseholdSet[] {
  return Array.from({ length: parts }, (_, part) =>
    reweighted(set, ranks, (weights, order) => {
      if (weights.length < parts) return weights;
      const own = new Float64Array(weights.length);
      for (let n = part; n < order.length; n += parts) own[order[n]] = weights[order[n]];
      return own;
    }),
  );
}
