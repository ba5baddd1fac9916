import type { RandomStream } from "../numerics/random.js";
import { numberKeys, scaledToMeanOne } from "../survey/design.js";
import { type Design, gather, type Sample } from "../survey/sample.js";
import { unitsOf } from "./covariance.js";

/**
 * Rao and Wu's bootstrap. From each stratum of n units it draws n - 1 with replacement, and a unit drawn m times has
 * its weight multiplied by m n/(n - 1). Drawing n would shrink the variance by (n - 1)/n: by half, where a survey has
 * two clusters in each stratum. Gives that factor for each of the design's entries.
 */
export function resampler(design: Design): (random: RandomStream) => Float64Array {
  const { strata, sizes } = unitsOf(design);
  const members = Array.from(sizes, (): number[] => []);
  for (const [unit, stratum] of strata.entries()) members[stratum].push(unit);
  return (random: RandomStream): Float64Array => {
    const factors = new Float64Array(strata.length);
    for (const units of members) {
      const n = units.length;
      for (let draws = 1; draws < n; draws++) factors[units[Math.floor(n * random.uniform())]] += n / (n - 1);
    }
    return design.clusters ? gather(factors, design.clusters) : factors;
  };
}

/**
 * The sample with each household's weight multiplied by its factor. One that was drawn twice stands once, with twice
 * the weight, and one that was not drawn is left out: the same likelihood as with copies, from 63% of the rows.
 */
export function reweighted(sample: Sample, factors: Float64Array): Sample {
  const kept = new Int32Array(sample.households).map((_, i) => i).filter((i) => factors[i] > 0);
  const renumbered = (codes?: Int32Array): Int32Array | undefined =>
    codes && numberKeys(kept.map((i) => codes[i])).codes;
  return {
    name: sample.name,
    households: kept.length,
    ...rowsOfHouseholds(sample, kept),
    weights: scaledToMeanOne(new Float64Array(kept).map((i) => sample.weights[i] * factors[i])),
    clusters: renumbered(sample.clusters),
    strata: renumbered(sample.strata),
  };
}

function rowsOfHouseholds({ rows, starts }: Sample, kept: Int32Array): Pick<Sample, "rows" | "starts"> {
  if (!starts) return { rows: kept.map((i) => rows[i]) };
  const ends = new Int32Array(kept.length + 1);
  for (let j = 0; j < kept.length; j++) ends[j + 1] = ends[j] + starts[kept[j] + 1] - starts[kept[j]];
  const picked = new Int32Array(ends[kept.length]);
  for (let j = 0; j < kept.length; j++) picked.set(rows.subarray(starts[kept[j]], starts[kept[j] + 1]), ends[j]);
  return { rows: picked, starts: ends };
}
