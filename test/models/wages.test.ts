import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { economyOf, reopenFit } from "../../src/fits/reopen.js";
import { estimate, loadFit, saveFit } from "../../src/index.js";
import { wageGrids } from "../../src/report/estimates.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, tableOfRows } from "../support/studies.js";
import { expectColumn, HECKMAN, IMPUTE, jobChoiceWith, onWives } from "../support/wives.js";

const fit = (impute, wife = {}) =>
  estimate(onWives({ ...jobChoiceWith({ impute_wage: { ...IMPUTE, ...impute }, ...wife }), wage_errors: "ignore" }));
const estimatesOf = ({ parameters }) => parameters.map((parameter) => parameter.estimate);

test("the first stage is the heckman model, and the second is a fit at its median wages", async () => {
  const [imputed, alone] = [await fit({ for: "everyone" }), await estimate(onWives(HECKMAN))];
  const equation = imputed.stages.wages.wife;
  expectColumn(equation.parameters, "estimate", estimatesOf(alone), 1e-9);
  const [a, b, c] = estimatesOf(alone);
  const byHand = await estimate(onWives(jobChoiceWith({ wage: `exp(${a} + ${b} * education + ${c} * experience)` })));
  expectNear(imputed.log_likelihood, byHand.log_likelihood, 1e-9);
  expect(imputed.diagnostics.notes.join()).toMatch(/count the wage equation/);
  expect(wageGrids(imputed)[0].notes.join()).toMatch(/325 non-workers and 428 workers with a wage/);
});

test("a saved equation applies to new data, and a damaged one is refused", async () => {
  const path = join(folderWith(), "fit.json");
  saveFit(await estimate(onWives(jobChoiceWith({ impute_wage: { ...IMPUTE, method: "two-step" } }))), path);
  const row = { education: 10, experience: 5, age: 30, youngkids: 0, fincome: 20_000 };
  const data = tableOfRows([0, 1000].map((hours) => ({ ...row, hours, wage: hours ? 7 : Number.NaN })));
  const fitted = await reopenFit(path, { data });
  const [wife] = economyOf(fitted, fitted.segments[0], fitted.study.sample).baseline.workers;
  // R's two-step estimates, as in the test of the heckman model
  expectNear(wife.wages[0], Math.exp(-0.46858534 + 10 * 0.11255798 + 5 * 0.015634788), 1e-5);
  expectNear(wife.wageErrors[0], 0.66750655, 1e-5);
  expect([wife.wages[1], wife.wageErrors[1]]).toEqual([7, 0]);

  writeFileSync(path, readFileSync(path, "utf8").replace('"wages_seen": 428', '"wages_seen": "many"'));
  expect(() => loadFit(path)).toThrow(/wages_seen/);
});

test("workers without a wage are refused, or imputed and counted", async () => {
  const wife = { wage: "if(age == 30, 0, wage)" };
  await expect(fit({}, wife)).rejects.toThrow(/"fill_missing: true" under workers.wife.impute_wage/);
  const { wages_seen, imputed } = (await fit({ fill_missing: true }, wife)).stages.wages.wife;
  expect(imputed.workers_without_wage).toBeGreaterThan(0);
  expect(wages_seen + imputed.workers_without_wage).toBe(428);
});

test("least squares is the regression among workers", async () => {
  const { stages } = await fit({ method: "least-squares", selection_covariates: undefined });
  const { outcome, covariates } = HECKMAN;
  const plain = await estimate(
    onWives({ model: "tobit", outcome, covariates, lower: null, data: { where: "hours > 0" } }),
  );
  expectColumn(stages.wages.wife.parameters, "estimate", estimatesOf(plain));
});

test("a first stage that cannot be trusted leaves the fit without standard errors", async () => {
  const found = await fit({ covariates: ["education", "2 * education"] });
  expect(found).toMatchObject({ converged: false, covariance: null });
  expect(found.diagnostics.failures[0]).toMatch(/In the wage equation of "wife": Collinear/);
});

test("messages name the key, and dagsvik refuses it", async () => {
  await expect(estimate(onWives(jobChoiceWith({})))).rejects.toThrow(/add workers.wife.impute_wage/);
  const wife = { hours: "hours", wage: "wage", max_hours: 8760, impute_wage: IMPUTE };
  const spec = { model: "dagsvik", workers: { wife }, wage_covariates: ["experience"], taste_covariates: ["age"] };
  await expect(estimate(onWives(spec))).rejects.toThrow(/workers.wife.impute_wage/);
});
