import { describe, expect, it } from "vitest";
import { ALTERNATIVE, evaluateAt, input, parameter } from "../../src/formula/graph.js";
import { mixedLikelihood } from "../../src/kernel/mixed-likelihood.js";
import { firstDraw, normalHaltonDraws } from "../../src/numerics/halton.js";
import { randomStream } from "../../src/numerics/random.js";
import { graphOf } from "../support/formulas.js";
import { expectGradientToMatch, expectNear } from "../support/gradients.js";

const nodes = ["a", "b", "s"].map(parameter);
const columns = ["x", "y"].map((name) => input(name, ALTERNATIVE));
const shocks = ["u", "v"].map((name) => input(name, ALTERNATIVE, true));
const names = Object.fromEntries([...nodes, ...columns, ...shocks].map((node) => [node.name, node]));

const STARTS = Int32Array.of(0, 3, 5, 6, 10, 21, 23);
const PANEL = Int32Array.of(0, 3, 4, 6);
const THETA = [0.4, -0.7, 0.6];
const { uniform } = randomStream(1, "mixed likelihood test");
const X = Float64Array.from({ length: 23 }, uniform);
/** Its zeros are the same in a row and its chosen one, and row 12 is unavailable. */
const Y = X.map((_, row) => (row === 12 ? Number.NaN : row % 3 === 1 ? uniform() : 0));

function likelihoodOf(kind, formula, draws, y = Y) {
  // A choice with one row has no quadrature nodes.
  const starts = kind === "choice" ? STARTS : STARTS.with(3, 7);
  const values = new Map([X, y].map((column, k) => [columns[k], column]));
  const likelihood = mixedLikelihood({
    ...{ kind, formula, shocks, draws, seed: 1, threads: 1, panel: PANEL },
    parameters: nodes.map((node) => ({ node })),
    frames: [{ households: 6, starts, values }],
    weights: Float64Array.of(1, 1, 1),
    keys: Int32Array.of(0, 1, 2),
  });
  return { likelihood, starts };
}

/** Σ over people of log (1/R) Σᵣ Πₜ P, one utility at a time. */
function byDefinition(kind, formula, draws, starts) {
  const normals = normalHaltonDraws(2, draws, 1);
  let total = 0;
  for (let person = 0; person < 3; person++) {
    let sum = 0;
    for (let r = firstDraw(person, draws), end = r + draws; r < end; r++) {
      const inputs = [...nodes, ...columns, ...shocks];
      const odds = (row) => {
        const values = [...THETA, X[row], Y[row], normals[0][r], normals[1][r]];
        return Math.exp(evaluateAt(formula, (node) => values[inputs.indexOf(node)])) || 0;
      };
      let product = 1;
      for (let t = PANEL[person]; t < PANEL[person + 1]; t++) {
        let denominator = 0;
        for (let row = starts[t] + Number(kind === "integral"); row < starts[t + 1]; row++) denominator += odds(row);
        product *= odds(starts[t]) / denominator;
      }
      sum += product;
    }
    total += Math.log(sum / draws);
  }
  return total;
}

const UTILITIES = {
  correlated: "(a + s * u) * x + (b + 0.3 * s * u + a * v) * y",
  "log-normal, with more vectors than are summed at once": "exp(a + s * u + b * v) * boxcox(x, b) - exp(b + s * v) * y",
  "a random power": "a * x^(exp(s * u / 4)) + (b + v) * y",
};

describe.each(Object.entries(UTILITIES))("the mixed logit: %s", (_, text) => {
  const formula = graphOf(text, names);

  it.each([
    ["choice", 13],
    ["integral", 13],
    ["choice", 1301],
  ])("is its definition, with exact scores: %s, %i draws", (kind, draws) => {
    const { likelihood, starts } = likelihoodOf(kind, formula, draws);
    expectNear(likelihood.evaluate(THETA).value, byDefinition(kind, formula, draws, starts), 1e-13);
    expectGradientToMatch(likelihood, THETA);
  });

  it("has no likelihood if a chosen row is undefined", () => {
    const { likelihood } = likelihoodOf("choice", formula, 13, Y.with(3, Number.NaN));
    expect(likelihood.evaluate(THETA).value).toBe(-Infinity);
  });
});
