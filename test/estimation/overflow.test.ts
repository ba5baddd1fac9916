import { expect, it } from "vitest";
import { maximizeLikelihood } from "../../src/estimation/maximum-likelihood.js";
import { freeParameter } from "../../src/estimation/parameters.js";
import { HOUSEHOLD, input, parameter } from "../../src/formula/graph.js";
import { formulaLikelihood } from "../../src/kernel/formula-likelihood.js";
import { graphOf } from "../support/formulas.js";

it.each(["bfgs", "lbfgs"])(
  "gives a verdict when σ is so near zero that the scores' squares overflow: %s",
  (optimizer) => {
    const [mean, sigma, y] = [parameter("mean"), parameter("sigma"), input("y", HOUSEHOLD)];
    const weights = new Float64Array(5).fill(1);
    const likelihood = formulaLikelihood({
      kind: "density",
      formula: graphOf("-((y - mean) / sigma)^2 / 2 - log(sigma)", { mean, sigma, y }),
      parameters: [{ node: mean }, { node: sigma }],
      frames: [{ households: 5, values: new Map([[y, weights]]) }],
      weights,
      threads: 1,
    });
    const parameters = [freeParameter("mean", 1), freeParameter("sigma", 1e-160, 0)];
    const { verdict, failures } = maximizeLikelihood({ parameters, likelihood, design: { weights } }, { optimizer });
    expect(verdict).toBe("not_converged");
    expect(failures[0]).toContain("sigma");
  },
);
