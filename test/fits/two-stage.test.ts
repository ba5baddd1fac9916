import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { errorDirections, parameterDraws } from "../../src/fits/parameter-draws.js";
import { estimate, loadFit, saveFit } from "../../src/index.js";
import { wageEstimatesIn } from "../../src/models/wages/stage.js";
import { sum } from "../../src/numerics/statistics.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, PSID } from "../support/studies.js";
import { IMPUTE, jobChoiceWith, onWives } from "../support/wives.js";

const LEAST_SQUARES = { covariates: IMPUTE.covariates, method: "least-squares" };
const plain = jobChoiceWith({ impute_wage: LEAST_SQUARES });
const husband = {
  hours: "hhours",
  wage: "if(hage == 45, 0, hwage)",
  fixed: true,
  impute_wage: { covariates: ["heducation"], method: "least-squares", fill_missing: true, for: "everyone" },
};

const fitOf = (spec, data, options) => estimate(onWives({ ...spec, data }), { threads: 1, ...options });
const thetaOf = (fit) => fit.parameters.map((parameter) => parameter.estimate);
const bothStages = ({ theta, stages }, fit) => [
  ...wageEstimatesIn(stages, fit.first_stage_errors.parameters),
  ...theta,
];

function jointCovariance({ covariance, first_stage_errors: { covariance: upper } }) {
  return [...upper, ...covariance.map((row, k) => [...upper.map((own) => own[upper.length + k]), ...row])];
}

/** Compares a covariance with `scale` Σ d d′, to within a share of the product of the standard errors. */
function expectCovariance(found, moves, scale, tolerance) {
  const expected = (k, l) => scale * sum(moves.map((move) => move[k] * move[l]));
  expect(found).toHaveLength(moves[0].length);
  for (const [k, row] of found.entries())
    for (const [l, value] of row.entries())
      expectNear(value, expected(k, l), 0, tolerance * Math.sqrt(expected(k, k) * expected(l, l)));
}

// The infinitesimal jackknife needs only estimates: a cluster's influence is their derivative by its weight.
test.each([
  ["Heckman's likelihood, with wage errors", jobChoiceWith({ impute_wage: IMPUTE }), "1"],
  [
    "two steps for everyone, with weights",
    { ...jobChoiceWith({ impute_wage: { ...IMPUTE, method: "two-step", for: "everyone" } }), wage_errors: "ignore" },
    "1 + meducation",
  ],
  ["least squares for two workers", { ...plain, workers: { ...plain.workers, husband }, nonlabor_income: 1000 }, "1"],
])("the covariance of both stages is the infinitesimal jackknife's: %s", async (_, spec, weight) => {
  const [cluster, epsilon] = ["(hage >= 38) + (hage >= 47)", 0.01];
  const fit = await fitOf(spec, { weight, cluster });
  const estimatesOf = (own) => bothStages({ theta: thetaOf(own), stages: own.stages }, fit);
  const influences = [];
  for (const g of [0, 1, 2]) {
    const moved = estimatesOf(await fitOf(spec, { weight: `(${weight}) * (1 + ${epsilon} * (${cluster} == ${g}))` }));
    influences.push(estimatesOf(fit).map((value, k) => (moved[k] - value) / epsilon));
  }
  expectCovariance(jointCovariance(fit), influences, 3 / 2, 0.03);
});

test("a frequency counts as so many copies in both stages", async () => {
  const [once, twice] = [await fitOf(plain), await fitOf(plain, { frequency: 2 })];
  expect(once.standard_errors).toBe("robust");
  for (const [k, row] of jointCovariance(twice).entries()) expectNear(row[k], jointCovariance(once)[k][k] / 2, 2e-3);
});

test("the directions and the draws of a saved fit have the joint covariance", async () => {
  const path = join(folderWith(), "fit.json");
  saveFit(await fitOf(plain), path);
  const fit = loadFit(path);
  expect(fit.diagnostics.warnings.join()).toMatch(/"wife" are imputed in a first stage, which can bias/);
  const centre = bothStages({ theta: thetaOf(fit), stages: fit.stages }, fit);
  const moveTo = (draw) => bothStages(draw, fit).map((value, k) => value - centre[k]);
  const directions = errorDirections(fit);
  expect(directions.map(({ movesStages }) => Number(movesStages))).toEqual([1, 1, 1, 1, 0, 0, 0, 0]);
  expect(directions[4].at(1).stages).toBe(fit.stages);
  expectCovariance(
    jointCovariance(fit),
    directions.map((own) => moveTo(own.at(1))),
    1,
    1e-8,
  );
  expectCovariance(jointCovariance(fit), parameterDraws(fit, 20, 1).map(moveTo), 1 / 19, 1e-8);

  const older = errorDirections({ ...fit, first_stage_errors: undefined });
  expect(older.map(({ movesStages }) => movesStages)).toEqual([false, false, false, false]);
  saveFit({ ...fit, first_stage_errors: { ...fit.first_stage_errors, covariance: [[1]] } }, path);
  expect(() => loadFit(path)).toThrow(/does not match the fit's parameters/);
});

test("a bootstrap gives the joint covariance of its replicates", async () => {
  const fit = await fitOf({ ...plain, wage_errors: "ignore" }, undefined, { bootstrap: 2 });
  const [a, b] = fit.bootstrap.replicates.map((replicate) => bothStages(replicate, fit));
  expectCovariance(jointCovariance(fit), [a.map((value, k) => value - b[k])], 1 / 2, 1e-8);
});

test("in a large sample, a part of the households gives nearly the same errors", async () => {
  const [header, ...rows] = readFileSync(PSID, "utf8").trim().split("\n");
  const folder = folderWith({ "copies.csv": [header, ...Array(11).fill(rows).flat()].join("\n") });
  const spec = { ...jobChoiceWith({ impute_wage: { ...LEAST_SQUARES, for: "everyone" } }), wage_errors: "ignore" };
  const [copies, whole] = [
    await fitOf(spec, { file: join(folder, "copies.csv") }),
    await fitOf(spec, { frequency: 11 }),
  ];
  for (const [k, { std_error }] of whole.parameters.entries())
    expectNear(copies.parameters[k].std_error, std_error, 0.02);
});
