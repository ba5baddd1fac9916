import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { product, type Rows, symmetrized } from "../numerics/linear-algebra.js";
import type { Design } from "../survey/sample.js";
import { crossProducts } from "./information.js";

export type ErrorKind = "hessian" | "robust" | "cluster";

const countOf = (codes: Int32Array): number => codes.reduce((most, code) => Math.max(most, code + 1), 0);

/** Each sampling unit's stratum, and the number of units in each stratum. A unit is a cluster, or else a household. */
export function unitsOf({ weights, clusters, strata }: Design): { strata: Int32Array; sizes: Int32Array } {
  const ofUnit = new Int32Array(clusters ? countOf(clusters) : weights.length);
  for (let i = 0; strata && i < weights.length; i++) ofUnit[clusters ? clusters[i] : i] = strata[i];
  const sizes = new Int32Array(countOf(ofUnit));
  for (const stratum of ofUnit) sizes[stratum]++;
  return { strata: ofUnit, sizes };
}

export function countUnits(design: Design): number {
  return unitsOf(design).strata.length;
}

/** A variance needs two units to compare. */
export function requireTwoUnits(design: Design, name: string): void {
  const lonely = unitsOf(design).sizes.filter((size) => size < 2).length;
  if (lonely === 0) return;
  const unit = design.clusters ? "cluster" : "household";
  throw new InputError(
    design.strata
      ? `${name}: ${count(lonely, "stratum has", "strata have")} only one ${unit}, which gives no variance. Merge each with a similar stratum in data.strata.`
      : `${name}: the sample has only one ${unit}, which gives no variance. Use a finer data.cluster, or more data.`,
  );
}

/**
 * Σ over strata of n/(n - 1) Σ (z - z̄)(z - z̄)′, where z sums a unit's weighted scores and the stratum has n units.
 * Without strata z̄ is zero, as the scores sum to zero at the top.
 */
export function varianceOfScores(scores: readonly Float64Array[], design: Design): number[][] {
  const { weights, clusters } = design;
  const { strata, sizes } = unitsOf(design);
  const centred = scores.map((own) => {
    const totals = new Float64Array(strata.length);
    for (let i = 0; i < weights.length; i++) totals[clusters ? clusters[i] : i] += weights[i] * own[i];
    const means = new Float64Array(sizes.length);
    for (let u = 0; u < totals.length; u++) means[strata[u]] += totals[u] / sizes[strata[u]];
    return totals.map((total, u) => total - means[strata[u]]);
  });
  return crossProducts(
    centred,
    new Float64Array(strata).map((stratum) => sizes[stratum] / (sizes[stratum] - 1)),
  );
}

/** H⁻¹ V H⁻¹. `inverse` is zero for the parameters that are held, whose scores are not read. */
export function sandwich(inverse: Rows, scores: readonly Float64Array[], design: Design): number[][] {
  const free = inverse.flatMap((row, k) => (row[k] > 0 ? [k] : []));
  if (free.length === 0) return inverse.map((row) => [...row]);
  const bread = inverse.map((row) => free.map((k) => row[k]));
  const meat = varianceOfScores(
    free.map((k) => scores[k]),
    design,
  );
  return symmetrized(
    product(
      product(bread, meat),
      free.map((k) => inverse[k]),
    ),
  );
}
