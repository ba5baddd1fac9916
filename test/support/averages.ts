// Comparing an expected value with the average of draws.
import { expect } from "vitest";
import { expectNear } from "./gradients.js";

/** Household i's values, where each household has `count`. */
export const sliceOf = (values, i, count) => values.subarray(i * count, (i + 1) * count);

/** Within four standard errors. `rare` is the size of an event that may be missing from the draws. */
export function expectAverageOf(values, expected, rare = 0) {
  expect(values.length).toBeGreaterThan(50);
  const mean = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length;
  expectNear(expected, mean, 0.002, 4 * Math.sqrt(variance / values.length) + (4 * rare) / values.length + 1e-9);
}
