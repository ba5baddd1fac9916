import { describe, expect, it } from "vitest";
import { ALTERNATIVE, HOUSEHOLD, input, parameter } from "../../src/formula/graph.js";
import { formulaLikelihood } from "../../src/kernel/formula-likelihood.js";
import { evenStarts } from "../../src/kernel/frame.js";
import { storeColumns } from "../../src/kernel/store.js";
import { randomStream } from "../../src/numerics/random.js";
import { graphOf } from "../support/formulas.js";
import { expectGradientToMatch, expectNear } from "../support/gradients.js";

const [a, b, p] = ["a", "b", "p"].map(parameter);
const [x, z] = [input("x", ALTERNATIVE), input("z", HOUSEHOLD)];

function likelihoodOf(kind, text, xs, alternatives, threads = 1) {
  const households = xs.length / alternatives;
  const zs = Float64Array.from({ length: households }, (_, i) => Math.sin(i));
  const values = new Map([
    [x, Float64Array.from(xs)],
    [z, zs],
  ]);
  return formulaLikelihood({
    kind,
    formula: graphOf(text, { a, b, p, x, z }),
    parameters: [{ node: a }, { node: b }, { node: p }],
    frames: [{ households, starts: evenStarts(households, alternatives), values }],
    weights: zs.map((value) => 1 + value / 2),
    threads,
  });
}

const positive = (length) => Array.from({ length }, randomStream(3, "x").uniform);
const UTILITY = "(a + b * z) * boxcox(x, p) + b * x^(p / 2) * (1 + x)^a + if(x > 0.5, a * log(x - 0.5), 0)";

describe("a formula's likelihood", () => {
  it.each(["choice", "integral"])("has exact scores: %s", (kind) => {
    for (const power of [-1.5, 0, 0.003])
      expectGradientToMatch(likelihoodOf(kind, UTILITY, positive(700), 7), [0.4, -0.8, power]);
  });

  it("has exact scores: density", () => {
    const text = "-(z - a)^2 / (2 * exp(b)^2) - b + sqrt(abs(z * p) + 1) + max(a * z, p)";
    expectGradientToMatch(likelihoodOf("density", text, positive(700), 1), [0.4, -0.8, 0.3]);
  });

  it("leaves the chosen row out of an integral's denominator", () => {
    const value = (kind) => likelihoodOf(kind, "a * x", [1, 2, 3], 3).evaluate([1, 0, 0]).value;
    expectNear(value("choice"), 1 - Math.log(Math.E + Math.E ** 2 + Math.E ** 3), 1e-15);
    expectNear(value("integral"), 1 - Math.log(Math.E ** 2 + Math.E ** 3), 1e-15);
  });

  it("treats an undefined alternative as unavailable", () => {
    const theta = [0.4, 0, 0.5];
    const without = likelihoodOf("choice", "a * boxcox(x, p)", [1, 2, 3], 3).evaluate(theta);
    const among = likelihoodOf("choice", "a * boxcox(x, p)", [1, -1, 2, 0, 3], 5).evaluate(theta);
    expectNear(among.value, without.value, 1e-15);
    for (const k of [0, 2]) expectNear(among.gradient[k], without.gradient[k], 1e-14);
  });

  it("does not overflow", () => {
    expect(likelihoodOf("choice", "a * x", [1, 2, 3], 3).evaluate([1e4, 0, 0])).toEqual({
      value: -2e4,
      gradient: [-2, 0, 0],
    });
    expect(likelihoodOf("integral", "a * x", [3, 2, 1], 3).evaluate([1e4, 0, 0]).value).toBe(1e4);
  });

  it("gives the same bits on any number of threads", async () => {
    const xs = positive(400_000);
    const [alone, shared] = [1, 3].map((threads) => likelihoodOf("choice", UTILITY, xs, 8, threads));
    await new Promise((resolve) => setTimeout(resolve, 500)); // Lets the workers start, so that they take part.
    for (let power = -2; power < 2; power += 0.5) {
      expect(shared.evaluate([0.4, -0.8, power])).toEqual(alone.evaluate([0.4, -0.8, power]));
    }
    expect(shared.contributions([1, 1, 1]).scores[2]).toEqual(alone.contributions([1, 1, 1]).scores[2]);
    shared.close();
  });

  it("spreads its data over several memories", () => {
    const frame = { households: 5000, values: new Map([[z, Float64Array.from({ length: 5000 }, (_, i) => i)]]) };
    const { shards, blocks } = storeColumns([z], [frame], { shardBytes: 50_000 });
    expect(shards.length).toBeGreaterThan(2);
    for (const block of blocks) {
      const held = new Float64Array(shards[block.shard].memory.buffer, block.address, 800);
      expect(held).toContain(block.first + block.households - 1);
    }
  });
});
