import { expect, it } from "vitest";
import { varianceOfScores } from "../../src/estimation/covariance.js";
import { covarianceOf, percentile } from "../../src/estimation/percentiles.js";
import { drawBinomial, resampler, reweighted } from "../../src/estimation/resample.js";
import { dot } from "../../src/numerics/linear-algebra.js";
import { randomStream } from "../../src/numerics/random.js";

it("gives a total the textbook variance of a design with two clusters in each stratum", () => {
  const y = [1, 2, 7, 3, 3, 1, 9, 4];
  const design = {
    weights: new Float64Array(8).fill(1),
    clusters: Int32Array.of(0, 0, 1, 2, 2, 3, 4, 5),
    strata: Int32Array.of(0, 0, 0, 1, 1, 1, 2, 2),
  };
  const draw = resampler(design);
  const draws = Array.from({ length: 20_000 }, (_, r) => draw(randomStream(1, "test", r)));
  for (const factors of draws.slice(0, 50)) {
    expect([factors[0], factors[3]]).toEqual([factors[1], factors[4]]);
    expect([factors[0] + factors[2], factors[3] + factors[5], factors[6] + factors[7]]).toEqual([2, 2, 2]);
  }
  // The sum over strata of the squared difference between their two clusters' totals.
  const variance = (3 - 7) ** 2 + (6 - 1) ** 2 + (9 - 4) ** 2;
  expect(covarianceOf(draws.map((factors) => [dot(factors, y)]))[0][0] / variance).toBeCloseTo(1, 1);
});

it.each([
  ["a subpopulation", { stratumSizes: Float64Array.of(9) }],
  ["frequencies", { frequencies: Float64Array.of(1, 3, 2, 5), weights: Float64Array.of(1, 3, 2, 5) }],
  ["both", { frequencies: Float64Array.of(1, 3, 2, 5), stratumSizes: Float64Array.of(30) }],
  ["a centered single unit", { strata: Int32Array.of(0, 0, 0, 1), singleCluster: "center" }],
  ["a certain single unit", { strata: Int32Array.of(0, 0, 0, 1), singleCluster: "certainty" }],
])("gives a total the sandwich's variance with %s", (_, keys) => {
  const y = Float64Array.of(1, 2, 7, 3);
  const design = { weights: new Float64Array(4).fill(1), ...keys };
  const draw = resampler(design);
  const weighted = y.map((value, i) => value * design.weights[i]);
  const totals = Array.from({ length: 10_000 }, (_, r) => [dot(draw(randomStream(1, "test", r)), weighted)]);
  expect(covarianceOf(totals)[0][0] / varianceOfScores([y], design)[0][0]).toBeCloseTo(1, 1);
});

it.each([
  [1, 0.5],
  [7, 0.9],
  [1e7, 0.3],
  [1e7, 1e-7],
])("draws %d trials at %d with the binomial's mean and variance", (n, p) => {
  const random = randomStream(1, "test");
  const scores = Array.from({ length: 4000 }, () => (drawBinomial(n, p, random) - n * p) / Math.sqrt(n * p * (1 - p)));
  expect(Math.abs(scores.reduce((a, b) => a + b) / 4000)).toBeLessThan(0.05);
  expect(Math.abs(dot(scores, scores) / 4000 - 1)).toBeLessThan(0.1);
});

it("keeps the rows of the groups that were drawn", () => {
  const sample = {
    name: "survey",
    households: 3,
    rows: Int32Array.of(10, 11, 12, 13, 14, 15),
    starts: Int32Array.of(0, 2, 3, 6),
    weights: Float64Array.of(0.5, 1, 1.5),
    clusters: Int32Array.of(0, 1, 2),
  };
  expect(reweighted(sample, Float64Array.of(1, 0, 1))).toEqual({
    name: "survey",
    households: 2,
    rows: Int32Array.of(10, 11, 13, 14, 15),
    starts: Int32Array.of(0, 2, 5),
    weights: Float64Array.of(0.5, 1.5),
  });
});

it("takes percentiles as R does", () => {
  // quantile((1:50)^2, c(0.01, 0.025, 0.5, 0.975), type = 6)
  const squares = Array.from({ length: 50 }, (_, i) => (i + 1) ** 2);
  const found = [0.01, 0.025, 0.5, 0.975].map((share) => percentile(squares, share));
  for (const [k, expected] of [1, 1.825, 650.5, 2472.775].entries()) expect(found[k]).toBeCloseTo(expected, 9);
});
