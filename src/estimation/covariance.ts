import { product, type Rows, symmetrized } from "../numerics/linear-algebra.js";
import type { Design } from "../survey/sample.js";
import { crossProducts } from "./information.js";
import { countSingleUnitStrata, samplingUnitsOf } from "./sampling-units.js";

export type ErrorKind = "hessian" | "robust" | "cluster";

/**
 * Σ over strata of n/(n - 1) Σ (z - z̄)(z - z̄)′, where z sums a unit's weighted scores and the stratum has n units.
 * A unit outside the subpopulation has z = 0, and counts in n and z̄. The only unit of a stratum adds z z′ if it is
 * centered, since the grand mean of the scores is zero at the maximum, and otherwise nothing.
 */
export function varianceOfScores(scores: readonly Float64Array[], design: Design): number[][] {
  const { weights, clusters, singleCluster } = design;
  const units = samplingUnitsOf(design);
  const { strata, copies, inSample, sizes } = units;
  const inflation = singleCluster === "average" ? sizes.length / (sizes.length - countSingleUnitStrata(units)) : 1;
  const factors = sizes.map((n) => (n > 1 ? (inflation * n) / (n - 1) : Number(singleCluster === "center")));
  // One entry for each unit in the sample, and then one for each stratum, which stands for all its other units.
  const counts = new Float64Array(strata.length + sizes.length);
  for (let u = 0; u < strata.length; u++) counts[u] = factors[strata[u]] * (copies ? copies[u] : 1);
  for (let h = 0; h < sizes.length; h++) counts[strata.length + h] = factors[h] * (sizes[h] - inSample[h]);
  const deviations = scores.map((own) => {
    const totals = new Float64Array(counts.length);
    const means = totals.subarray(strata.length);
    for (let i = 0; i < weights.length; i++) totals[clusters ? clusters[i] : i] += weights[i] * own[i];
    for (let u = 0; u < strata.length; u++) if (sizes[strata[u]] > 1) means[strata[u]] += totals[u] / sizes[strata[u]];
    for (let u = 0; u < strata.length; u++) totals[u] = totals[u] / (copies ? copies[u] : 1) - means[strata[u]];
    return totals;
  });
  return crossProducts(deviations, counts);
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
