import { expect, test } from "vitest";
import { estimate } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { TRAVEL, usingProblem } from "../support/studies.js";
import { jobChoiceWith, onWives } from "../support/wives.js";

const logit = (term, parameters = { extra: 0 }) => ({
  model: "logit",
  data: { file: TRAVEL, weight: "size" },
  group: "individual",
  chosen: "choice",
  utility: `cost * gcost + waiting * wait + (air + ${term}) * (mode == "air")`,
  parameters: { cost: 0, waiting: 0, air: 0, ...parameters },
});
const wives = (offers, keys) => onWives({ ...jobChoiceWith({ wage: "exp(0.1 * education)", offers }), ...keys });

const LINEAR = {
  "a weighted logit": logit("extra * income"),
  "a parameter on its bound": logit("extra * income", { extra: { upper: 0 } }),
  "a product with a fixed parameter": logit("extra * income ^ power", { extra: 0, power: { fixed: 0.5 } }),
  "points, some with undefined utility": wives(
    { points: [0, 800, 1600, 2400] },
    { nonlabor_income: "if(hours > 2000, -1000, 5000)" },
  ),
  "an integral over hours": wives(
    { range: [0, 5000], availability: ["age"] },
    { alternatives: "exact", utility: "c * log(consumption) + l * wife.hours / 1000", parameters: { c: 1, l: 0 } },
  ),
};

test.each(Object.entries(LINEAR))("Newton's method gives the estimates and errors of BFGS: %s", async (_, spec) => {
  const [newton, bfgs] = [await estimate(spec), await estimate({ ...spec, optimizer: "bfgs" })];
  expect([newton.diagnostics.optimizer, bfgs.diagnostics.optimizer]).toEqual(["newton", "bfgs"]);
  for (const [k, { estimate, std_error, status }] of bfgs.parameters.entries()) {
    expect(newton.parameters[k].status).toBe(status);
    expectNear(newton.parameters[k].estimate, estimate, 0, 1e-4 * (std_error ?? 0));
    expectNear(newton.parameters[k].std_error ?? 0, std_error ?? 0, 1e-4);
  }
});

test("the exact Hessian matches differences of the gradient, away from the maximum", async () => {
  await usingProblem(LINEAR["a weighted logit"], undefined, ({ likelihood }) => {
    const theta = [-0.02, -0.05, 1, 0.03];
    const { information, value } = likelihood.secondOrder(theta);
    expect(value).toBe(likelihood.evaluate(theta).value);
    for (const [k, row] of information.entries()) {
      const [below, above] = [-1e-6, 1e-6].map((h) => likelihood.evaluate(theta.with(k, theta[k] + h)).gradient);
      for (const [l, entry] of row.entries()) expectNear(entry, (below[l] - above[l]) / 2e-6, 1e-6);
    }
  });
});

test.each([
  ["converged", "exp(extra) * income"],
  ["collinear", "extra"],
  ["separated", "extra * choice * (income > 50)"],
])("BFGS takes over where the utility is not linear or the maximum not regular: %s", async (verdict, term) => {
  const { diagnostics } = await estimate(logit(term, { extra: -3 }));
  expect(diagnostics).toMatchObject({ verdict, optimizer: "bfgs" });
});
