import { expect, test } from "vitest";
import { incomesAt } from "../../../src/budget/budget.js";
import { budgetUnder } from "../../../src/budget/scenario.js";
import { gaussLegendre } from "../../../src/numerics/quadrature.js";
import { estimate } from "../../../src/study/estimate.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { expectAverageOf, sliceOf } from "../../support/averages.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed, tableOfRows, usingProblem } from "../../support/studies.js";
import { FEW, manyHouseholds, REFORM, specWith, studyOf, TAXES } from "./economies.js";

const EQUATION = { "wife_wage:constant": 1.6, "wife_wage:school": 0.15, "wife_wage:sigma": 0.4 };
const TRUTH = { net_wage: 200, constant: 300, kids: -250, beta_tilt: 5, beta_precision: 60, sigma: 350, ...EQUATION };
const THETA = Object.values(TRUTH);
const impute_wage = { covariates: ["school"], fill_missing: true };
const KEYS = {
  tax_system: TAXES.convex,
  workers: { wife: { hours: "hours", wage: "wage", max_hours: 5000, impute_wage } },
};
const AT_TRUTH = { ...KEYS, parameters: allFixed(EQUATION) };
const withSchool = (rows) => rows.map((row, i) => ({ ...row, school: i % 4, wage: row.hours > 0 ? row.wage : 0 }));
const NON_WORKER = { hours: 0, wage: 0, other: 9000, kids: 1, school: 1 };

test("probabilities sum to one, over hours and wages", async () => {
  const [hours, logWages] = [gaussLegendre(40, 0, 6000), gaussLegendre(80, 1.75 - 2.2, 1.75 + 2.2)];
  const workers = [...logWages.nodes].flatMap((log, m) =>
    [...hours.nodes].map((own, n) => ({
      ...NON_WORKER,
      hours: own,
      wage: Math.exp(log),
      area: hours.weights[n] * logWages.weights[m] * Math.exp(log),
    })),
  );
  const rows = [{ ...NON_WORKER, area: 1 }, ...workers];
  await usingProblem(specWith(AT_TRUTH), tableOfRows(rows), ({ likelihood }) => {
    const { values } = likelihood.contributions(THETA);
    expectNear(
      rows.reduce((total, { area }, i) => total + area * Math.exp(values[i]), 0),
      1,
      2e-3,
    );
  });
});

test("the gradient matches differences, also for a worker whose wage is missing", () => {
  const rows = withSchool([FEW[0], FEW[1], { ...FEW[2], hours: 0 }, { ...FEW[1], wage: 0 }]);
  return usingProblem(specWith({ ...KEYS, tax_system: TAXES.taper }), tableOfRows(rows), ({ likelihood }) =>
    expectGradientToMatch(likelihood, THETA, 2e-6),
  );
});

test("it recovers the parameters of a survey in which only workers report a wage", async () => {
  const rows = withSchool(manyHouseholds(800));
  const { model, sample } = await studyOf(AT_TRUTH, rows);
  const [hours, wages] = model.synthesize(sample, {}, THETA, 1).map(({ values }) => values);
  const data = tableOfRows(rows.map((row, i) => ({ ...row, hours: hours[i], wage: wages[i] })));
  const fit = await estimate(specWith({ ...KEYS, parameters: { beta_precision: { fixed: 60 } } }), { data });
  expect(fit.converged).toBe(true);
  for (const { name, estimate: value, std_error } of fit.parameters)
    expectNear(value, TRUTH[name], 0, 3 * (std_error ?? 0));
});

test("in simulation a non-worker's wage has its density given that they do not work", async () => {
  const { model, sample } = await studyOf(AT_TRUTH, [NON_WORKER, { ...FEW[1], school: 0 }]);
  const { baseline, behavior } = model.economy(sample, {}, THETA);
  const reform = budgetUnder(baseline, loadTaxSystem(REFORM));

  // The same household at many known wages, weighted by f(w) P(0 | w).
  const errors = Array.from({ length: 81 }, (_, n) => n / 10 - 4);
  const known = await studyOf(
    { ...KEYS, workers: { wife: { hours: "hours", wage: "wage", max_hours: 5000 } } },
    errors.map((z) => ({ ...NON_WORKER, wage: Math.exp(1.75 + 0.4 * z) })),
  );
  const plain = known.model.economy(known.sample, {}, THETA);
  const { participation } = outcomesOf(plain.baseline, plain.behavior(THETA, "fine").choices(plain.baseline));
  const weights = errors.map((z, n) => Math.exp((-z * z) / 2) * (1 - participation[0][n]));
  const mean = (values) =>
    weights.reduce((total, weight, n) => total + weight * values[n], 0) / weights.reduce((a, b) => a + b);
  const plainReform = budgetUnder(plain.baseline, loadTaxSystem(REFORM));

  for (const calibrate of [false, true]) {
    const [own, byWage] = [behavior, plain.behavior].map((at) => at(THETA, "fine", { calibrate }));
    const found = outcomesOf(reform, own.choices(reform));
    const [variation] = own.equivalentVariation(baseline, reform);
    expectNear(found.earnings[0], mean(outcomesOf(plainReform, byWage.choices(plainReform)).earnings), 0.02);
    expectNear(variation, mean(byWage.equivalentVariation(plain.baseline, plainReform)), 0.005);
    const [draws] = own.draws(1000, 1);
    expectAverageOf(sliceOf(incomesAt(reform, draws.choose(reform)).earnings, 0, 1000), found.earnings[0]);
    expectAverageOf(sliceOf(draws.equivalentVariation(baseline, reform), 0, 1000), variation);
    if (calibrate) expect([...outcomesOf(baseline, own.choices(baseline)).earnings]).toEqual([0, 1400 * 9.1]);
  }
});
