import { expect, it } from "vitest";
import { covarianceOf, percentile } from "../../src/estimation/percentiles.js";
import { resampler, reweighted } from "../../src/estimation/resample.js";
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

it("keeps the rows of the groups that were drawn, and numbers their clusters afresh", () => {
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
    clusters: Int32Array.of(0, 1),
  });
});

it("takes percentiles as R does", () => {
  // quantile((1:50)^2, c(0.01, 0.025, 0.5, 0.975), type = 6)
  const squares = Array.from({ length: 50 }, (_, i) => (i + 1) ** 2);
  const found = [0.01, 0.025, 0.5, 0.975].map((share) => percentile(squares, share));
  for (const [k, expected] of [1, 1.825, 650.5, 2472.775].entries()) expect(found[k]).toBeCloseTo(expected, 9);
});
