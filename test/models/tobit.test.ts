import { expect, test } from "vitest";
import { estimate, synthesize } from "../../src/index.js";
import { expectGradientToMatch, expectNear } from "../support/gradients.js";
import { allFixed, tableOfRows, usingProblem } from "../support/studies.js";
import { expectColumn, expectRecovery, onWives, TOBIT } from "../support/wives.js";

const fit = (keys) => estimate(onWives({ ...TOBIT, ...keys }));

test("two limits agree with R, and outcomes past them are counted", async () => {
  // survreg(Surv(ifelse(hours <= 500, NA, pmin(hours, 2000)), ifelse(hours >= 2000, NA, pmax(hours, 500)),
  //   type = "interval2") ~ oi + education + youngkids, dist = "gaussian")
  const found = await fit({ lower: 500, upper: 2000 });
  expectNear(found.log_likelihood, -2634.3224, 1e-7);
  expectColumn(found.parameters, "estimate", [-404.24359, -25.272431, 121.64381, -996.44196, 1321.8452]);
  expectColumn(found.parameters, "std_error", [317.58424, 5.6279291, 26.378707, 143.93214, 67.799345]);
  expect(found.diagnostics.notes[0]).toMatch(/at the lower limit and .* at the upper limit, counting .* past a limit/);
});

test("the masses at the limits and the density between them sum to one", async () => {
  const inner = Array.from({ length: 2000 }, (_, i) => (i + 0.5) / 1000);
  const data = tableOfRows([0, 2, ...inner].map((y) => ({ y })));
  const [low, high, ...densities] = await usingProblem({ model: "tobit", outcome: "y", upper: 2 }, data, (problem) =>
    problem.likelihood.contributions([0.4, 1.3]).values.map(Math.exp),
  );
  expectNear(low + high + densities.reduce((a, b) => a + b) / 1000, 1, 1e-7);
});

test("the gradient matches differences", () =>
  usingProblem(onWives({ ...TOBIT, upper: 2500 }), undefined, ({ likelihood }) =>
    expectGradientToMatch(likelihood, [-500, -20, 100, -600, 1000]),
  ));

test("it recovers the parameters of a large sample, whose start comes from a part of it", async () => {
  const truth = { constant: -700, oi: -25, education: 140, youngkids: -800, sigma: 1200 };
  const spec = onWives({ ...TOBIT, upper: 2500 });
  const data = await synthesize({ ...spec, parameters: allFixed(truth) }, { households: 25_000 });
  expectRecovery(await estimate(spec, { data }), Object.values(truth));
});

test("data that cannot give an estimate do not", async () => {
  expect((await fit({ covariates: ["oi", "youngkids == 3"] })).diagnostics.verdict).toBe("separated");
  expect((await fit({ data: { where: "hours == 0" } })).diagnostics.failures[0]).toMatch(/Every outcome is censored/);
  expect((await fit({ data: { where: "hours > 0" } })).diagnostics.warnings[0]).toMatch(/No outcome is at a limit/);
  await expect(fit({ covariates: ["hours"] })).rejects.toThrow(/predict the outcome exactly/);
  await expect(fit({ outcome: "hours - 9" })).rejects.toThrow(/325 households have an outcome below 0/);
  await expect(fit({ upper: 0 })).rejects.toThrow(/not above the lower one/);
  await expect(fit({ covariates: ["age", "age"] })).rejects.toThrow(/listed twice/);
});
