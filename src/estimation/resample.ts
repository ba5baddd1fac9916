import jStat from "jstat";
import type { RandomStream } from "../numerics/random.js";
import { countObservations, scaledToSum } from "../survey/design.js";
import { type Design, gather, type Sample } from "../survey/sample.js";
import { samplingUnitsOf } from "./sampling-units.js";

/** A binomial draw, by inversion outward from the mode, which takes about √(np) steps. */
export function drawBinomial(trials: number, p: number, random: RandomStream): number {
  if (trials === 0 || p >= 1) return trials;
  const mode = Math.floor((trials + 1) * p);
  const logChoose = jStat.gammaln(trials + 1) - jStat.gammaln(mode + 1) - jStat.gammaln(trials - mode + 1);
  let above = Math.exp(logChoose + mode * Math.log(p) + (trials - mode) * Math.log1p(-p));
  let below = above;
  let left = random.uniform() - above;
  for (let k = 1; left > 0 && above + below > 0; k++) {
    above *= ((trials - mode - k + 1) * p) / ((mode + k) * (1 - p));
    left -= above;
    if (left <= 0) return mode + k;
    below *= ((mode - k + 1) * (1 - p)) / ((trials - mode + k) * p);
    left -= below;
    if (left <= 0) return mode - k;
  }
  return mode;
}

/**
 * Rao and Wu's bootstrap. From each stratum of n units it draws n - 1 with replacement, and a unit drawn m times has
 * its weight multiplied by m n/(n - 1). Drawing n would shrink the variance by (n - 1)/n: by half, where a survey has
 * two clusters in each stratum. Units outside the subpopulation are drawn too, and add nothing. Gives the factor for
 * each of the design's entries.
 */
export function resampler(design: Design): (random: RandomStream) => Float64Array {
  const { strata, copies, inSample, sizes } = samplingUnitsOf(design);
  const members = Array.from(sizes, (): number[] => []);
  for (const [unit, stratum] of strata.entries()) members[stratum].push(unit);
  return (random: RandomStream): Float64Array => {
    const factors = new Float64Array(strata.length);
    for (const [h, units] of members.entries()) {
      const n = sizes[h];
      if (n === 1) {
        // A factor of 0 or 2 has variance 1, which gives the unit's squared deviation from the grand mean of zero.
        factors[units[0]] = design.singleCluster === "center" ? 2 * Math.round(random.uniform()) : 1;
        continue;
      }
      let draws = drawBinomial(n - 1, inSample[h] / n, random);
      if (!copies) {
        for (; draws > 0; draws--) factors[units[Math.floor(units.length * random.uniform())]] += n / (n - 1);
        continue;
      }
      let remaining = inSample[h];
      for (const unit of units) {
        const hits = drawBinomial(draws, copies[unit] / remaining, random);
        factors[unit] = (hits / copies[unit]) * (n / (n - 1));
        draws -= hits;
        remaining -= copies[unit];
      }
    }
    return design.clusters ? gather(factors, design.clusters) : factors;
  };
}

/** The same households with other weights. It has no clusters or strata, since a replicate needs no standard errors. */
export function withWeights({ name, households, rows, starts, frequencies }: Sample, weights: Float64Array): Sample {
  const total = countObservations({ weights, frequencies });
  return { name, households, rows, starts, frequencies, weights: scaledToSum(weights, total) };
}

/**
 * The sample with each household's weight multiplied by its factor. One that was drawn twice stands once, with twice
 * the weight, and one that was not drawn is left out: the same likelihood as with copies, from 63% of the rows.
 */
export function reweighted(sample: Sample, factors: Float64Array): Sample {
  const kept = new Int32Array(sample.households).map((_, i) => i).filter((i) => factors[i] > 0);
  const weights = new Float64Array(kept).map((i) => sample.weights[i] * factors[i]);
  const frequencies = sample.frequencies && gather(sample.frequencies, kept);
  const layout = { name: sample.name, households: kept.length, ...rowsOfHouseholds(sample, kept) };
  return withWeights({ ...layout, weights, frequencies }, weights);
}

function rowsOfHouseholds({ rows, starts }: Sample, kept: Int32Array): Pick<Sample, "rows" | "starts"> {
  if (!starts) return { rows: kept.map((i) => rows[i]) };
  const ends = new Int32Array(kept.length + 1);
  for (let j = 0; j < kept.length; j++) ends[j + 1] = ends[j] + starts[kept[j] + 1] - starts[kept[j]];
  const picked = new Int32Array(ends[kept.length]);
  for (let j = 0; j < kept.length; j++) picked.set(rows.subarray(starts[kept[j]], starts[kept[j] + 1]), ends[j]);
  return { rows: picked, starts: ends };
}
