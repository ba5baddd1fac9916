import { expect, test } from "vitest";
import { randomStream } from "../../../src/numerics/random.js";
import { distributionOf, quantileOf, shareBelow } from "../../../src/simulation/distribution/distribution.js";
import { inequalityOf, lorenzCurve } from "../../../src/simulation/distribution/inequality.js";

const evenly = (values) => distributionOf(Float64Array.from(values), new Float64Array(values.length).fill(1));
const quantiles = (inverse) => evenly(Array.from({ length: 100_000 }, (_, i) => inverse((i + 0.5) / 100_000)));

test("uniform incomes have Gini 1/3, A 1/2 and the Lorenz curve u²", () => {
  const uniform = quantiles((u) => 5000 * u);
  expect(inequalityOf(uniform).gini).toBeCloseTo(1 / 3, 6);
  expect(inequalityOf(uniform).aaberge).toBeCloseTo(1 / 2, 4);
  for (const [n, share] of lorenzCurve(uniform).entries()) expect(share).toBeCloseTo((n / 50) ** 2, 6);
});

test("exponential incomes have Gini 1/2 and A π²/6 - 1", () => {
  const { gini, aaberge } = inequalityOf(quantiles((u) => -Math.log(1 - u)));
  expect(gini).toBeCloseTo(1 / 2, 4);
  expect(aaberge).toBeCloseTo(Math.PI ** 2 / 6 - 1, 4);
});

test("the Gini is half the relative mean difference, with weights, zeros and losses", () => {
  const random = randomStream(1, "incomes");
  const values = Float64Array.from({ length: 300 }, (_, i) => (i % 7 ? 1 + random.normal() : 0));
  const weights = values.map(() => random.uniform());
  let [differences, base] = [0, 0];
  for (const [i, a] of values.entries()) {
    for (const [j, b] of values.entries()) {
      differences += weights[i] * weights[j] * Math.abs(a - b);
      base += weights[i] * weights[j] * 2 * a;
    }
  }
  expect(inequalityOf(distributionOf(values, weights)).gini).toBeCloseTo(differences / base, 6);
});

test("without a positive mean there is no inequality, but there are quantiles", () => {
  const losses = evenly([2, -8, 0, -1]);
  expect(inequalityOf(losses)).toEqual({ gini: null, aaberge: null });
  expect([0.25, 0.5, 1].map((share) => quantileOf(losses, share))).toEqual([-8, -1, 2]);
  expect(shareBelow(losses, 0)).toBe(0.5);
});
