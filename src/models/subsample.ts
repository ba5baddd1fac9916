import { GOLDEN } from "../numerics/golden.js";
import { gather, type Sample } from "../survey/sample.js";

const ENOUGH_TO_START = 20_000;

/**
 * Enough of a large sample for start values and other rough sums: one from each run of neighbours, at a place in the run
 * that varies, so that a file in which men and women alternate keeps both.
 */
export function systematicSubsample(sample: Sample, size = ENOUGH_TO_START): Sample {
  if (sample.households <= size) return sample;
  const stride = sample.households / size;
  const kept = Int32Array.from({ length: size }, (_, i) => (i + ((i * GOLDEN) % 1)) * stride);
  const rows = kept.map((i) => sample.rows[i]);
  return { name: sample.name, households: rows.length, rows, weights: gather(sample.weights, kept) };
}
