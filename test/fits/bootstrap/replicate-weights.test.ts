import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { estimate, likelihoodRatioTest, loadFit, saveFit, table } from "../../../src/index.js";
import R from "../../estimation/survey-design.json";
import { folderWith, PSID } from "../../support/studies.js";
import { expectColumn, HECKMAN, jobChoiceWith, onWives, TOBIT } from "../../support/wives.js";

const wave = (i, r) => (i * i * r + 7 * i * r * r + 3 * i) % 101;
const FACTORS = {
  wide: (i, r) => 1 + (wave(i, r) - 50) / 40,
  half: (i, r) => 2 * Number(wave(i, r) > 50),
  deleted: (i, r) => ((i % 16) + 1 === r ? 0 : 16 / 15),
};
const REPLICATES = Array.from({ length: 16 }, (_, r) => r + 1);

/** The PSID with the weight w, the weights wide1 to wide16 and so on, and the factors f01 to f16. */
function surveyFile(edit = (text) => text) {
  const [header, ...rows] = readFileSync(PSID, "utf8").trim().split("\n");
  const at = header.replaceAll('"', "").split(",").indexOf("meducation");
  const names = Object.keys(FACTORS).flatMap((set) => REPLICATES.map((r) => set + r));
  const lines = rows.map((row, i) => {
    const w = 1 + Number(row.split(",")[at]);
    const weights = Object.values(FACTORS).flatMap((factor) => REPLICATES.map((r) => w * factor(i + 1, r)));
    return [row, w, ...weights, ...REPLICATES.map((r) => FACTORS.wide(i + 1, r))].join(",");
  });
  const text = [
    [header, "w", ...names, ...REPLICATES.map((r) => `f${String(r).padStart(2, "0")}`)].join(","),
    ...lines,
  ];
  return `${folderWith({ "wives.csv": edit(text.join("\n")) })}/wives.csv`;
}

const WIDE = { prefix: "wide", method: "successive-difference" };
const fitOf = (spec, replicate_weights, data = {}, options = {}) =>
  estimate(onWives({ ...spec, data: { file: surveyFile(), weight: "w", replicate_weights, ...data } }), {
    threads: 1,
    ...options,
  });

test.each([
  ["successive", WIDE],
  ["successive", { prefix: "F", method: "successive-difference", factors: true }],
  ["successive_subpopulation", WIDE, { where: "age < 45" }],
  ["brr", { columns: REPLICATES.map((r) => `half${r}`), method: "brr" }],
  ["fay", { prefix: "wide", method: "fay", rho: 0.3 }],
  ["jackknife", { prefix: "deleted", method: "jackknife" }],
  [
    "stratified_jackknife",
    { prefix: "deleted", method: "jackknife", scale: REPLICATES.map((r) => (r % 2 ? 0.5 : 0.75)) },
  ],
  ["bootstrap", { prefix: "half", method: "bootstrap" }],
])("agrees with R: %s", async (name, keys, data = {}) => {
  const fit = await fitOf(TOBIT, keys, data);
  expectColumn(fit.parameters, "std_error", R[name], 5e-4);
  expect(fit.covariance[1][1]).toBeCloseTo(fit.parameters[1].std_error ** 2, 8);
  expect(fit.diagnostics.warnings.join()).not.toMatch(/in proportion/);
});

test("replicates the wage equation too, and is saved, tabled and kept from a likelihood-ratio test", async () => {
  const impute_wage = { covariates: HECKMAN.covariates, method: "least-squares" };
  const fit = await fitOf(jobChoiceWith({ impute_wage }), WIDE);
  expectColumn(fit.stages.wages.wife.parameters.slice(0, 3), "std_error", R.wage_equation, 5e-4);
  expect(fit).toMatchObject({ format: 2, converged: true, replicate_weights: { replicates: 16, failed: [] } });
  const path = `${folderWith()}/fit.json`;
  saveFit(fit, path);
  expect(loadFit(path)).toEqual(fit);
  expect(table([path])).toMatch(/from replicate weights/);
  expect(() => likelihoodRatioTest(fit, fit)).toThrow(/Use a Wald test/);
});

test("gives two steps the errors of separate estimates under each weight", async () => {
  const spec = { ...HECKMAN, method: "two-step" };
  const fit = await fitOf(spec, { columns: ["half1", "half2"], method: "brr" });
  const halves = [await fitOf(spec, undefined, { weight: "half1" }), await fitOf(spec, undefined, { weight: "half2" })];
  for (const key of ["parameters", "derived"]) {
    const errors = fit[key].map((own, k) => Math.hypot(...halves.map((half) => half[key][k].estimate - own.estimate)));
    expectColumn(
      fit[key],
      "std_error",
      errors.map((error) => error / Math.SQRT2),
      1e-3,
    );
  }
});

test("names the replicates that fail, and trusts no estimate if many do", async () => {
  const withTerm = (term) => ({ ...TOBIT, covariates: [...TOBIT.covariates, term] });
  const one = await fitOf(withTerm("deleted3 == 0"), { prefix: "deleted", method: "jackknife" });
  expect(one.replicate_weights.failed).toMatchObject([{ replicates: [3] }]);
  expect(one.diagnostics.warnings.join()).toMatch(/1 of 16 replicates failed.*They are deleted3\./);
  const many = await fitOf(withTerm("deleted3 == 0"), { columns: ["deleted2", "deleted3"], method: "jackknife" });
  expect(many).toMatchObject({ converged: false, covariance: null, diagnostics: { verdict: "unstable" } });
  expect(many.parameters.map(({ std_error }) => std_error)).toEqual(new Array(6).fill(null));
});

test("warns when factors are taken for weights", async () => {
  const fit = await fitOf(TOBIT, { prefix: "f", method: "brr" });
  expect(fit.diagnostics.warnings.join()).toMatch(/not in proportion to data.weight.*factors: true/);
});

test.each([
  [{ prefix: "rep", method: "brr" }, {}, /no columns rep1, rep2/],
  [{ prefix: "wide", method: "fay" }, {}, /needs "rho"/],
  [{ ...WIDE, scale: [1, 2] }, {}, /2 numbers for 16 replicates/],
  [{ columns: ["wide1", "wide99"], method: "brr" }, {}, /No column or variable "wide99"/],
  [WIDE, { weight: undefined }, /Name that one with data.weight/],
  [WIDE, { cluster: "hage" }, /already hold the clusters/],
  [{ prefix: "half", method: "brr" }, { where: "half2 == 0" }, /half2 gives the sample a total weight of 0/],
])("refuses %j with %j", async (keys, data, message) => {
  await expect(fitOf(TOBIT, keys, data)).rejects.toThrow(message);
});

test("refuses a gap in the columns, a missing cell, and a bootstrap besides", async () => {
  const gap = surveyFile((text) => text.replace("wide7,", "other,"));
  await expect(fitOf(TOBIT, WIDE, { file: gap })).rejects.toThrow(/without a gap.*wide6, wide8/);
  const blank = surveyFile((text) => text.replace(/,[^,]*$/, ","));
  await expect(fitOf(TOBIT, { ...WIDE, prefix: "f" }, { file: blank })).rejects.toThrow(/f16 is missing in row 753/);
  await expect(fitOf(TOBIT, WIDE, {}, { bootstrap: 10 })).rejects.toThrow(/Leave out --bootstrap/);
});
