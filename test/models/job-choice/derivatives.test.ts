import { expect, test } from "vitest";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed } from "../../support/studies.js";
import { economyOn, NON_CONVEX } from "./economies.js";

test.each([
  ["points", { points: [0, 600, 1200, 1800, 2400] }, {}],
  ["a range with random tastes", { range: [0, 3000] }, { random: { b: "normal" } }],
])("exact derivatives match differences, on %s", async (_, offers, more) => {
  const spec = {
    model: "job-choice",
    workers: { w: { hours: 1200, wage: "wage", offers } },
    nonlabor_income: 4000,
    tax_system: NON_CONVEX,
    utility: "a * boxcox((consumption - 6000) / 9000, p) - b * (w.hours / 1500)^2",
    parameters: allFixed({ a: 2, p: 0.6, b: 1, ...(more.random && { "b:sd": 0.3 }) }),
    ...more,
  };
  const { baseline, at, theta, under } = await economyOn(spec, [{ wage: 9 }, { wage: 17 }]);
  const reform = under({ tax: "0.3 * earnings - 3500" });
  const figuresOf = (own) => {
    const { hours, netTax } = outcomesOf(reform, own.choices(reform));
    const { variation, winners, losers } = own.welfare(baseline, reform, 0.01);
    return [hours[0], netTax, variation, winners, losers].flatMap((values) => [...values]);
  };
  for (const k of theta.keys()) {
    const [up, down] = [1e-5, -1e-5].map((step) => figuresOf(at(theta.with(k, theta[k] + step), "fine")));
    const exact = figuresOf(at(theta, "fine").derivative(k));
    expect(exact.some((value) => value !== 0)).toBe(true);
    // The variation, at positions 4 and 5, is differentiated on a coarser grid.
    for (const [n, value] of exact.entries())
      expectNear(value, (up[n] - down[n]) / 2e-5, n === 4 || n === 5 ? 0.03 : 1e-5, n === 4 || n === 5 ? 2 : 1e-6);
  }
});
