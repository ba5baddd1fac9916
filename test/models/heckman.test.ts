import { expect, test } from "vitest";
import { estimate, synthesize } from "../../src/index.js";
import { expectGradientToMatch, expectNear } from "../support/gradients.js";
import { allFixed, parametersOf, tableOfRows, usingProblem } from "../support/studies.js";
import { expectColumn, expectRecovery, HECKMAN, onWives } from "../support/wives.js";

const fit = (keys) => estimate(onWives({ ...HECKMAN, ...keys }));

test("two steps agree with R, with Heckman's covariance", async () => {
  // glm(probit), lm on the Mills ratio, and s2 * A %*% (X'(I - r2 D)X + r2 F Vg F') %*% A with A = solve(X'X), F = X'DZ
  const { parameters } = await fit({ method: "two-step" });
  const beta = [-0.46858534, 0.11255798, 0.015634788];
  const gamma = [0.21536853, -0.021306216, 0.15839273, -0.031411258, -0.88032117];
  expectColumn(parameters, "estimate", [...beta, ...gamma, 0.66750655, 0.049681201]);
  expectColumn(
    parameters.filter(({ name }) => name !== "sigma"),
    "std_error",
    [0.26648349, 0.016430989, 0.0040063342, 0.41663063, 0.004562141, 0.023743516, 0.0068215662, 0.11345546, 0.13581026],
  );
});

test("two steps under weights, clusters and strata agree with R's survey package", async () => {
  // SE(svytotal(moments %*% t(solve(J)), svydesign(~hage, strata = ~unemp, weights = ~w, nest = TRUE))), with J the
  // numeric Jacobian of the stacked moments
  const found = await fit({ method: "two-step", data: { weight: "1 + meducation", cluster: "hage", strata: "unemp" } });
  const beta = [0.25071712, 0.015787373, 0.0044909349];
  const gamma = [0.45493752, 0.0051719268, 0.024709557, 0.0070883036, 0.10631782];
  expectColumn(found.parameters, "std_error", [...beta, ...gamma, 0.045120242, 0.14347333]);
});

test("the chance of not being selected and the density of the outcome sum to one", async () => {
  const seen = Array.from({ length: 400 }, (_, i) => ({ y: (i - 200) / 20, s: 1 }));
  const spec = { model: "heckman", outcome: "y", selection: { when: "s", covariates: [] }, parameters: { rho: 0 } };
  const [out, ...densities] = await usingProblem(spec, tableOfRows([{ y: Number.NaN, s: 0 }, ...seen]), (problem) =>
    problem.likelihood.contributions([0.5, 0.3, 1.2, -0.7]).values.map(Math.exp),
  );
  expectNear(out + densities.reduce((a, b) => a + b) / 20, 1, 1e-9);
});

test("the gradient matches differences", () =>
  usingProblem(onWives(HECKMAN), undefined, ({ likelihood }) =>
    expectGradientToMatch(likelihood, [-0.4, 0.1, 0.02, 0.2, -0.02, 0.15, -0.03, -0.8, 0.7, 0.5]),
  ));

test("both methods recover strong selection, and on normal data Heckman's errors are the sandwich's", async () => {
  const truth = [-0.4, 0.1, 0.02, 0.2, -0.02, 0.15, -0.03, -0.8, 0.7, 0.8];
  const spec = onWives(HECKMAN);
  const names = await usingProblem(spec, undefined, ({ parameters }) => parameters.map(({ name }) => name));
  const parameters = allFixed(Object.fromEntries(names.map((name, k) => [name, truth[k]])));
  const data = await synthesize({ ...spec, parameters }, { households: 20_000 });
  expectRecovery(await estimate(spec, { data }), truth);
  const twoStep = await estimate({ ...spec, method: "two-step" }, { data });
  expectRecovery(twoStep, truth.with(-1, 0.7 * 0.8));
  const robust = await estimate({ ...spec, method: "two-step", standard_errors: "robust" }, { data });
  const errors = [...robust.parameters, ...robust.derived].map((parameter) => parameter.std_error);
  expectColumn([...twoStep.parameters, ...twoStep.derived], "std_error", errors, 0.05);
});

test("the higher of two maxima is reported and the other is named, unless rho has a start", async () => {
  const levels = {
    outcome: "wage",
    covariates: ["experience", "experience^2", "education", "city"],
    selection: {
      when: "participation",
      covariates: ["age", "age^2", "fincome", "youngkids + oldkids > 0", "education"],
    },
  };
  const [best, local] = [await fit(levels), await fit({ ...levels, parameters: { rho: 0 } })];
  expect(best.log_likelihood).toBeGreaterThan(local.log_likelihood + 100);
  expect(best.diagnostics.warnings.join()).toContain(`another maximum, of ${local.log_likelihood.toFixed(2)}`);
});

test("a correlation that runs to 1 is on its bound", async () => {
  const found = await fit({ outcome: "hours^2" });
  expect(found.converged).toBe(true);
  expect(parametersOf(found).rho).toMatchObject({ status: "on_bound", estimate: 0.9999, std_error: null });
  const twoStep = await fit({ method: "two-step", outcome: "youngkids + oi / 40", covariates: [] });
  expect(twoStep.derived).toMatchObject([{ name: "rho", estimate: 1, std_error: null }]);
  expect(twoStep.diagnostics.warnings.join()).toMatch(/rho is on its bound/);
});

test("weak or impossible specs are named", async () => {
  const same = await fit({ method: "two-step", selection: { when: "hours > 0", covariates: ["experience^2"] } });
  expect(same.diagnostics.warnings.join()).toMatch(/No exclusion restriction/);
  for (const method of ["maximum-likelihood", "two-step"]) {
    const found = await fit({ method, selection: { when: "hours > 0", covariates: ["oi", "youngkids == 3"] } });
    expect(found.diagnostics.verdict).toBe("separated");
  }
  await expect(fit({ data: { where: "hours > 0" } })).rejects.toThrow(/Every household .* is selected/);
  await expect(fit({ selection: { when: "hours", covariates: [] } })).rejects.toThrow(/neither 0 nor 1/);
  await expect(fit({ method: "two-step", parameters: { sigma: 1 } })).rejects.toThrow(/takes no starts/);
});
