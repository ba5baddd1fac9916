import { describe, it } from "vitest";
import { derivative, scoresOf } from "../../src/formula/derivative.js";
import { constant, evaluateAt, parameter } from "../../src/formula/graph.js";
import { graphOf } from "../support/formulas.js";
import { expectNear, slopeOf } from "../support/gradients.js";

const p = parameter("p");

describe("derivatives", () => {
  it.each([
    ["p^3 - 1 / p + p / (1 + p^2)", 0.7],
    ["2^p * p^p", 1.3],
    ["exp(p) * exp(-p^2) * log(p) * sqrt(p)", 0.4],
    ["abs(p - 1) + min(p, 2) * max(p^2, 0.1) + clamp(p, 0, 0.2)", 0.6],
    ["boxcox(3, p)", 0],
    ["boxcox(3, p)", 1e-7],
    ["boxcox(2 + p, p)", -1.2],
    ["if(p > 0, log(p), p^2)", -2],
    ["schedule([[0, 0.1], [1, p]], 3 * p)", 0.5],
  ])("of %s at %d match differences, forwards and backwards", (text, at) => {
    const root = graphOf(text, { p });
    const numeric = slopeOf((x) => evaluateAt(root, () => x), at, 1e-4);
    for (const exact of [derivative(root, p), scoresOf(root, constant(1), [p])[0]]) {
      expectNear(
        evaluateAt(exact, () => at),
        numeric,
        1e-9,
      );
    }
  });
});
