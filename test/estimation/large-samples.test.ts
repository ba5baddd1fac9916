import { tableFromArrays } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { crossProducts } from "../../src/estimation/information.js";
import { maximizeLikelihood } from "../../src/estimation/maximum-likelihood.js";
import { estimate } from "../../src/index.js";
import { randomStream } from "../../src/numerics/random.js";
import { expectNear } from "../support/gradients.js";
import { parametersOf, usingProblem } from "../support/studies.js";

const [CHOICES, SIZE] = [32_001, 19];

/** The first alternative of each choice has a constant. `rare` marks it in a few choices that no subsample sees. */
function choices(isRareChosen) {
  const { normal, gumbel } = randomStream(1, "large samples");
  const column = (value) => new Float64Array(CHOICES * SIZE).map((_, row) => value(row));
  const x = column(normal);
  const rare = column((row) => Number(row % SIZE === 0 && row >= 40_000 && row < 44_000));
  const utility = column((row) => 0.8 * x[row] + gumbel() + (isRareChosen ? 0 : -99 * rare[row]));
  const id = column((row) => Math.floor(row / SIZE));
  const best = Array.from({ length: CHOICES }, (_, i) => Math.max(...utility.subarray(i * SIZE, (i + 1) * SIZE)));
  const [chosen, first] = [
    column((row) => Number(utility[row] === best[id[row]])),
    column((row) => Number(row % SIZE === 0)),
  ];
  return { id, x, rare, chosen, first };
}

const logit = (utility, parameters, data = {}) => ({
  model: "logit",
  group: "id",
  chosen: "chosen",
  utility,
  parameters,
  data,
});
const PLAIN = logit("a * first + b * x", { a: 2, b: -1 });
const WITH_RARE = logit("b * x + c * rare", { b: 0, c: 0 });
const columns = choices(true);
const data = tableFromArrays(columns);

describe("a large sample", () => {
  it("has the same moments from the kernel as from its contributions", async () => {
    const spec = logit(
      "a * first + b * x + c * rare + d * x^2 + e * x^3",
      { a: 0, b: 0, c: 0, d: 0, e: 0 },
      { weight: "1 + id" },
    );
    await usingProblem(spec, data, ({ likelihood, design }) => {
      const theta = [0.1, 0.5, -0.2, 0.1, 0.01];
      for (const part of [likelihood, likelihood.subsample]) {
        const { products, checksums } = part.moments(theta);
        const { scores } = part.contributions(theta);
        const wanted = crossProducts(scores, design.weights).flat();
        for (const [i, found] of products.flat().entries()) expectNear(found, wanted[i], 1e-11);
        expectNear(
          checksums[1][1],
          scores[1].reduce((sum, score) => sum + score * score, 0),
          1e-11,
        );
      }
    });
  });

  it("reaches the same top after a subsample as without one", async () => {
    await usingProblem(PLAIN, data, (problem) => {
      const fromSubsample = maximizeLikelihood(problem);
      const direct = maximizeLikelihood({ ...problem, likelihood: { ...problem.likelihood, subsample: undefined } });
      expect(fromSubsample.theta).not.toEqual(direct.theta);
      for (const k of [0, 1])
        expectNear(fromSubsample.theta[k], direct.theta[k], 0, 1e-4 * Math.sqrt(direct.covariance[k][k]));
    });
  });

  it("has the standard errors of the exact Hessian, Σ P (x - x̄)(x - x̄)′", async () => {
    const { a, b } = parametersOf(await estimate(PLAIN, { data }));
    const { first, x } = columns;
    let [aa, ab, bb] = [0, 0, 0];
    for (let row = 0; row < x.length; row += SIZE) {
      const rows = Array.from({ length: SIZE }, (_, j) => row + j);
      const odds = rows.map((j) => Math.exp(a.estimate * first[j] + b.estimate * x[j]));
      const mean = (of) => rows.reduce((sum, j, n) => sum + odds[n] * of(j), 0) / odds.reduce((sum, own) => sum + own);
      const covariance = (u, v) => mean((j) => u[j] * v[j]) - mean((j) => u[j]) * mean((j) => v[j]);
      [aa, ab, bb] = [aa + covariance(first, first), ab + covariance(first, x), bb + covariance(x, x)];
    }
    expectNear(a.std_error, Math.sqrt(bb / (aa * bb - ab * ab)), 2e-6);
    expectNear(b.std_error, Math.sqrt(aa / (aa * bb - ab * ab)), 2e-6);
  });

  it("estimates a rare group that its subsample does not see, or finds it separated", async () => {
    expect((await estimate(WITH_RARE, { data })).diagnostics.verdict).toBe("converged");
    const { diagnostics } = await estimate(WITH_RARE, { data: tableFromArrays(choices(false)) });
    expect(diagnostics.failures).toEqual([expect.stringMatching(/^Perfect separation: c /)]);
  });
});
