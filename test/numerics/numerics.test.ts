import { describe, expect, it } from "vitest";
import { invertPositive, product } from "../../src/numerics/linear-algebra.js";
import { logNormalCdf, normalCdf, normalQuantile } from "../../src/numerics/normal.js";
import { gaussHermite, gaussLegendre } from "../../src/numerics/quadrature.js";
import { randomStream } from "../../src/numerics/random.js";
import { findRoot } from "../../src/numerics/roots.js";
import { weightedQuantile } from "../../src/numerics/statistics.js";
import { expectNear } from "../support/gradients.js";

const integral = ({ nodes, weights }, f) => nodes.reduce((sum, x, i) => sum + weights[i] * f(x), 0);

describe("the normal distribution", () => {
  // R: pnorm(z, log.p = TRUE)
  it.each([
    [-100, -5005.524208694205],
    [-8, -35.01343715991455],
    [-1, -1.8410216450092634],
    [9, -1.1285884059538408e-19],
  ])("has R's log cdf at %d", (z, value) => expectNear(logNormalCdf(z), value, 1e-13));

  it.each([1e-300, 1e-10, 0.025, 0.7])("inverts its cdf at %d", (p) =>
    expectNear(normalCdf(normalQuantile(p)), p, 1e-12),
  );
});

describe("quadrature", () => {
  it("is exact for polynomials", () => {
    expectNear(
      integral(gaussLegendre(5, 1, 3), (x) => x ** 9),
      (3 ** 10 - 1) / 10,
      1e-13,
    );
    expectNear(
      integral(gaussHermite(5), (z) => z ** 8),
      105,
      1e-12,
    );
  });
});

describe("Brent's method", () => {
  it("finds a root, and a jump across zero", () => {
    const solve = (f) => findRoot(f, { a: 0, b: 4, atA: f(0), atB: f(4) });
    expectNear(
      solve((x) => x ** 3 - 2),
      Math.cbrt(2),
      1e-15,
    );
    expectNear(
      solve((x) => (x < Math.PI ? -1 : 1)),
      Math.PI,
      1e-14,
    );
  });
});

describe("random streams", () => {
  it("are uniform and uncorrelated across neighbouring keys", () => {
    const n = 40_000;
    const firsts = Array.from({ length: n + 1 }, (_, key) => randomStream(1, "test", key).uniform() - 0.5);
    const mean = (f) => firsts.slice(1).reduce((sum, x, i) => sum + f(x, firsts[i]), 0) / n;
    expectNear(
      mean((x) => x),
      0,
      0,
      4 / Math.sqrt(12 * n),
    );
    expectNear(
      mean((x) => x * x),
      1 / 12,
      0.02,
    );
    expectNear(
      mean((x, previous) => x * previous),
      0,
      0,
      4 / (12 * Math.sqrt(n)),
    );
  });

  it("give extreme-value draws Euler's constant as their mean", () => {
    const { gumbel } = randomStream(2, "test");
    expectNear(Array.from({ length: 40_000 }, gumbel).reduce((a, b) => a + b) / 40_000, 0.5772, 0, 0.025);
  });
});

it("inverts a positive definite matrix, and no other", () => {
  const matrix = [
    [4, 1],
    [1, 3],
  ];
  expect(product(matrix, invertPositive(matrix)).flat()).toEqual([1, 0, 0, 1].map((x) => expect.closeTo(x, 14)));
  expect(
    invertPositive([
      [1, 2],
      [2, 1],
    ]),
  ).toBeUndefined();
});

it("weights quantiles like repeated values", () => {
  expect([0.25, 0.26, 0.75, 0.76].map((share) => weightedQuantile([30, 10, 20], [1, 1, 2], share))).toEqual([
    10, 20, 20, 30,
  ]);
});
