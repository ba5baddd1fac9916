// The units that a survey drew independently: clusters, or else households.
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import type { Design } from "../survey/sample.js";

export interface SamplingUnits {
  /** The stratum of each unit in the sample. */
  readonly strata: Int32Array;
  /** Where a household with a frequency stands for several units, how many. */
  readonly copies?: Float64Array;
  /** By stratum: the number of units in the sample, and in the whole design. */
  readonly inSample: Float64Array;
  readonly sizes: Float64Array;
}

const countCodes = (codes: Int32Array): number => codes.reduce((most, code) => Math.max(most, code + 1), 0);

export function samplingUnitsOf({ weights, frequencies, clusters, strata, stratumSizes }: Design): SamplingUnits {
  const ofUnit = new Int32Array(clusters ? countCodes(clusters) : weights.length);
  for (let i = 0; strata && i < weights.length; i++) ofUnit[clusters ? clusters[i] : i] = strata[i];
  const copies = clusters ? undefined : frequencies;
  const inSample = new Float64Array(countCodes(ofUnit));
  for (let u = 0; u < ofUnit.length; u++) inSample[ofUnit[u]] += copies ? copies[u] : 1;
  return { strata: ofUnit, copies, inSample, sizes: stratumSizes ?? inSample };
}

/** The strata from which the whole design has only one unit. */
export function countSingleUnitStrata({ sizes }: SamplingUnits): number {
  return sizes.filter((size) => size < 2).length;
}

/** A variance needs two units to compare. */
export function requireTwoUnits(design: Design, name: string): void {
  const units = samplingUnitsOf(design);
  const unit = design.clusters ? "cluster" : "household";
  if (units.strata.length < 2) {
    throw new InputError(
      `${name}: the sample has only one ${unit}, which gives no variance. Use a finer data.cluster, or more data.`,
    );
  }
  const single = countSingleUnitStrata(units);
  const { singleCluster } = design;
  if (single === 0 || singleCluster === "center" || (singleCluster && single < units.sizes.length)) return;
  throw new InputError(
    `${name}: ${count(single, "stratum has", "strata have")} only one ${unit}, which gives no variance. Merge each with a similar stratum in data.strata, or add "single_cluster: center" under "data" to measure its deviation from the grand mean.`,
  );
}

const SINGLE_UNIT_TREATMENTS = {
  center: "centered at the grand mean",
  certainty: "taken as drawn with certainty",
  average: "given the other strata's mean variance",
} as const;

/** What a reader of the standard errors should know of the design. */
export function designNotes(design: Design): string[] {
  if (!design.clusters && !design.strata) return [];
  const units = samplingUnitsOf(design);
  const single = countSingleUnitStrata(units);
  const empty = units.sizes.reduce((total, size, h) => total + size - units.inSample[h], 0);
  return [
    design.clusters &&
      empty > 0 &&
      `The sample is a subpopulation: the errors count its ${count(units.strata.length, "cluster")} and ${empty.toLocaleString("en-US")} of the design's in which it has no household.`,
    design.singleCluster &&
      single > 0 &&
      `${count(single, "stratum", "strata")} with one ${design.clusters ? "cluster" : "household"} ${single === 1 ? "is" : "are"} ${SINGLE_UNIT_TREATMENTS[design.singleCluster]}.`,
  ].filter((note) => typeof note === "string");
}
