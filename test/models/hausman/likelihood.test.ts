import { describe, expect, test } from "vitest";
import { betaQuantile, momentsOver, spreadOf, tasteOf } from "../../../src/models/hausman/taste.js";
import { gaussLegendre } from "../../../src/numerics/quadrature.js";
import { estimate } from "../../../src/study/estimate.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import {
  allFixed,
  folderWith,
  inProject,
  laborlab,
  PSID,
  tableOfRows,
  US_1975,
  usingProblem,
  withProblem,
} from "../../support/studies.js";
import { FEW, manyHouseholds, SETTINGS, specWith, studyOf, TAXES, thetaFor } from "./economies.js";

test.each([
  [2.037, 0.6242, -0.166, -0.12],
  [1.061, 0.4541, -0.153, -0.113],
  [2.0958, 0.539, -0.125, -0.089],
  [1.7519, 0.4836, -0.118, -0.085],
  [2.0216, 0.5262, -0.123, -0.088],
])("μ = %f and σ = %f give the mean and median that Hausman (1981) prints", (mu, sigma, mean, median) => {
  const taste = tasteOf(mu / sigma ** 2, sigma ** -2);
  expectNear(taste.mean, mean, 0, 0.001);
  expectNear(betaQuantile(taste, 0.5), median, 0, 0.001);
});

test("the moments of β match quadrature, up to the exponential limit and far out in a tail", () => {
  for (const [tilt, precision, from, to] of [
    [30, 0, -0.2, -0.01],
    [30, 1e-6, -0.2, 0],
    [45, 1, -0.3, -0.1],
    [-400, 9000, -0.1, 0],
    [-900, 100, -0.03, -0.02],
    [8, 4, -0.1 - 1e-8, -0.1],
  ]) {
    const { nodes, weights } = gaussLegendre(60, from, to);
    const integral = (power) =>
      nodes.reduce((sum, b, n) => sum + weights[n] * b ** power * Math.exp(tilt * b - (precision * b * b) / 2), 0);
    const { logMass, mean, square } = momentsOver(tilt, precision, from, to);
    expectNear(logMass, Math.log(integral(0)), 0, 1e-8);
    expectNear(mean, integral(1) / integral(0), 1e-9);
    expectNear(square, integral(2) / integral(0), 1e-9);
  }
  expectNear(spreadOf(tasteOf(25, 0)), 0.04, 1e-12);
});

describe.each(SETTINGS)("with %s", (_, keys) => {
  const tastes = [
    [5, 60],
    [14, 0.5],
    [-90, 1500],
  ];

  test("probabilities sum to one", async () => {
    const { nodes, weights } = gaussLegendre(90, 0, 6500);
    const rows = FEW.flatMap((row) => [0, ...nodes].map((hours) => ({ ...row, hours })));
    await usingProblem(specWith(keys), tableOfRows(rows), ({ likelihood }) => {
      for (const taste of tastes) {
        const chances = likelihood.contributions(thetaFor(keys, taste)).values.map(Math.exp);
        FEW.forEach((_, i) => {
          const total = weights.reduce((sum, weight, n) => sum + weight * chances[91 * i + 1 + n], chances[91 * i]);
          expectNear(total, 1, 1e-8);
        });
      }
    });
  });

  test("the gradient matches differences", () =>
    usingProblem(specWith(keys), tableOfRows(FEW), ({ likelihood }) => {
      for (const taste of tastes) expectGradientToMatch(likelihood, thetaFor(keys, taste), 2e-6);
    }));
});

test.each([
  [20000, ...SETTINGS[1]],
  [2000, ...SETTINGS[2]],
  [2000, ...SETTINGS[4]],
  [2000, ...SETTINGS[3]],
])(
  "it recovers the parameters of %i households who search budget lines with %s",
  async (households, _, keys) => {
    const rows = manyHouseholds(households);
    const { model, sample } = await studyOf(keys, rows);
    const truth = thetaFor(keys);
    const [{ values }] = model.synthesize(sample, {}, truth, 7);
    const lines = rows.map(({ wage, other, kids }, i) => [values[i], wage, other, kids].join());
    const folder = folderWith({
      "survey.csv": ["hours,wage,other,kids", ...lines].join("\n"),
      "spec.yaml": JSON.stringify(specWith(keys)),
    });
    const fit = JSON.parse(laborlab(["estimate", "spec.yaml", "--data", "survey.csv", "--json"], folder).stdout);
    expect(fit.diagnostics.failures).toEqual([]);
    for (const [k, { estimate, std_error }] of fit.parameters.entries())
      expectNear(estimate, truth[k], 0, 3.5 * std_error);
  },
  120_000,
);

test("threads do not change a bit", async () => {
  const keys = { tax_system: TAXES.taper };
  const study = await studyOf(
    keys,
    manyHouseholds(4200).map((row, i) => ({ ...row, hours: 700 * (i % 3) })),
  );
  const at = (threads) =>
    withProblem(study, threads, ({ likelihood }) =>
      Array.from({ length: 8 }, () => likelihood.evaluate(thetaFor(keys))),
    );
  expect(at(2)).toEqual(at(1));
});

const psid = {
  model: "hausman",
  data: { file: PSID, schema: inProject("data-schemas/psid-1975.yaml") },
  variables: { predicted: "exp(-0.58 + 0.109 * education + 0.044 * experience - 0.00086 * experience^2)" },
  workers: {
    wife: { hours: "hours", wage: "predicted", max_hours: 6000 },
    husband: { hours: "hhours", wage: "hwage", fixed: true },
  },
  nonlabor_income: "other_income",
  tax_system: US_1975,
  covariates: ["youngkids", "(age - 40) / 10"],
};

// The reference maximizes utility over 400,000 quantiles of β, on the tax law written out by hand.
test("the PSID wives' likelihood equals a brute-force one", async () => {
  const values = { net_wage: 500, constant: 1200, youngkids: -400, "(age - 40) / 10": -200 };
  const parameters = allFixed({ ...values, beta_tilt: 8, beta_precision: 4, sigma: 600 });
  const fit = await estimate({ ...psid, parameters });
  expectNear(fit.log_likelihood, -3941.95489, 0, 2e-4);
  expect(fit.derived.slice(0, 2).map(({ name, estimate }) => [name, estimate])).toEqual([
    ["mu", 2],
    ["sigma_beta", 0.5],
  ]);
});

test("subsamples converge, although their likelihoods have many slight kinks", async () => {
  for (const where of ["age != 31", "age != 33", "age != 43"]) {
    const fit = await estimate({ ...psid, data: { ...psid.data, where } });
    expect(fit.diagnostics.failures, where).toEqual([]);
  }
});

test("fixed costs that fall to zero for some wives converge, and their gradient matches differences", async () => {
  const fit = await estimate({ ...psid, fixed_costs: ["youngkids", "children"] });
  expect(fit.diagnostics.failures).toEqual([]);
  expect(fit.diagnostics.warnings.join()).toMatch(/counts as zero/);
  await usingProblem(specWith({ fixed_costs: ["kids"] }), tableOfRows(FEW), ({ likelihood }) =>
    expectGradientToMatch(likelihood, [110, 900, -200, 40, -25, 5, 60, 350], 1e-5),
  );
});

test("the PSID husbands are reported as degenerate", async () => {
  const workers = {
    wife: { hours: "hours", wage: "wage", fixed: true },
    husband: { hours: "hhours", wage: "hwage", max_hours: 6000 },
  };
  const fit = await estimate({ ...psid, workers, covariates: ["children", "hage"] });
  expect(fit.diagnostics.verdict).toBe("degenerate");
  expect(fit.diagnostics.failures[0]).toMatch(/net_wage and the income coefficient β have both gone to zero/);
});

test.each([
  [{ workers: { wife: { hours: "hours", wage: "wage" } } }, /needs "max_hours"/],
  [{ parameters: { constant: -5000 } }, /impossible at the start values/],
  [{ parameters: { net_wage: { fixed: -1 } } }, /"net_wage" must lie from/],
  [{ data: { where: "hours == 0" } }, /works in no household/],
])("it refuses %j", (keys, message) =>
  expect(estimate(specWith(keys), { data: tableOfRows(FEW) })).rejects.toThrow(message),
);
