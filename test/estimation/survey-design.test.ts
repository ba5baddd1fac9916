import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { estimate } from "../../src/index.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, PSID, TRAVEL } from "../support/studies.js";
import { expectColumn, HECKMAN, IMPUTE, jobChoiceWith, onWives, TOBIT } from "../support/wives.js";
import R from "./survey-design.json";

const weight = "1 + meducation";

// m <- survreg(Surv(hours, hours > 0, type = "left") ~ oi + education + youngkids, dist = "gaussian"); then
// sandwich(m) * 753/752, vcovCL(m, hage, type = "HC0"), and svysurvreg on svydesign(..., nest = TRUE).
test.each([
  [{}, [285.13102, 5.2017428, 22.830854, 116.6814, 45.701265]],
  [{ cluster: "hage" }, [241.82446, 4.4722835, 17.306643, 114.23725, 54.105529]],
  [{ weight }, [286.07289, 5.3954574, 22.502062, 121.43159, 46.581129]],
  [{ weight, cluster: "hage" }, [242.73211, 4.7654058, 16.414669, 104.59868, 51.544615]],
  [{ weight, strata: "unemp" }, [285.91254, 5.4139257, 22.49922, 121.74067, 46.455978]],
  [{ weight, cluster: "hage", strata: "unemp" }, [281.0532, 5.1617076, 21.441143, 105.20906, 47.570993]],
])("tobit agrees with R under %j", async (data, errors) => {
  const { parameters } = await estimate(onWives({ ...TOBIT, data, standard_errors: "robust" }));
  expectColumn(parameters, "std_error", errors);
  if (data.weight) expectColumn(parameters, "estimate", [-616.37746, -26.340757, 136.37375, -873.56597, 1257.6589]);
});

const LONELY = { weight, cluster: "if(experience >= 25, 0, hage)", strata: "if(experience >= 25, 2, city)" };

test.each([
  ["subpopulation", { weight, cluster: "hage", strata: "unemp", where: "hage >= 45" }],
  ["unclustered", { weight, strata: "hours > 0", where: "age < 36" }],
  ["subpopulation", { weight: `(${weight}) * (hage >= 45)`, cluster: "hage", strata: "unemp" }],
  ["frequency", { weight, frequency: "youngkids + 1", strata: "unemp" }],
  ["frequency_subpopulation", { weight, frequency: "youngkids + 1", strata: "unemp", where: "age < 45" }],
  ["frequency_clustered", { weight, frequency: "youngkids + 1", strata: "unemp", cluster: "hage" }],
  ...["center", "certainty", "average"].map((rule) => [rule, { ...LONELY, single_cluster: rule }]),
])("tobit agrees with survey-design.R: %s", async (name, data) => {
  expectColumn((await estimate(onWives({ ...TOBIT, data }))).parameters, "std_error", R[name]);
});

test("a segment is a subpopulation of the design", async () => {
  const segments = { young: { where: "hage < 45" }, old: {} };
  const fit = await estimate(onWives({ ...TOBIT, data: { weight, cluster: "hage", strata: "unemp" }, segments }));
  expectColumn(fit.segments.old.parameters, "std_error", R.subpopulation);
});

test("rows with a missing cell stay in the design", async () => {
  const [header, ...rows] = readFileSync(PSID, "utf8").trim().split("\n");
  const at = header.split(",").indexOf("hage");
  const text = [`${header},zero`, ...rows.map((row) => `${row},${row.split(",")[at] >= 45 ? 0 : ""}`)].join("\n");
  const data = { file: `${folderWith({ "wives.csv": text })}/wives.csv`, weight, cluster: "hage", strata: "unemp" };
  const fit = await estimate(onWives({ ...TOBIT, outcome: "hours + zero", data }));
  expectColumn(fit.parameters, "std_error", R.subpopulation);
});

test.each([
  [LONELY, /1 stratum has only one cluster.*single_cluster: center/],
  [{ cluster: "city", where: "city" }, /the sample has only one cluster/],
  [{ cluster: "hage", strata: "hage", single_cluster: "certainty" }, /31 strata have only one cluster/],
  [{ frequency: "age / 2" }, /frequency is negative or not a whole number in rows.*data.weight/],
])("refuses %j", async (data, message) => {
  await expect(estimate(onWives({ ...TOBIT, data }))).rejects.toThrow(message);
});

test("bootstraps a wage equation with two clusters in each stratum", async () => {
  const spec = jobChoiceWith({ impute_wage: { covariates: IMPUTE.covariates, method: "least-squares" } });
  const data = { strata: "education > 12", cluster: "hage > 42" };
  const { bootstrap } = await estimate(onWives({ ...spec, data }), { bootstrap: 3, threads: 1 });
  expect(bootstrap.failed).toEqual([]);
});

const logitWith = (term, data) => ({
  model: "logit",
  data: { file: TRAVEL, ...data },
  group: "individual",
  chosen: "choice",
  utility: `cost * gcost + waiting * wait + (air${term ? ` + extra * (${term})` : ""}) * (mode == "air")`,
  parameters: { cost: 0, waiting: 0, air: 0, ...(term && { extra: 0 }) },
});

// m <- coxph(Surv(rep(1, 840), y) ~ gcost + wait + air + strata(individual), weights = size, method = "breslow"); then
// SE(svytotal(rowsum(residuals(m, "dfbeta", weighted = FALSE), individual), svydesign(..., nest = TRUE))).
test.each([
  [{}, [0.0039798927, 0.0050380021, 0.29842476]],
  [{ weight: "size" }, [0.0038707774, 0.0060928799, 0.34277476]],
  [{ weight: "size", cluster: "income" }, [0.0039455045, 0.0092262136, 0.48156245]],
  [{ weight: "size", strata: "individual > 100" }, [0.003880081, 0.0060596218, 0.34147846]],
  [{ weight: "size", cluster: "income", strata: "individual > 100" }, [0.004317927, 0.0080549738, 0.45015351]],
])("logit agrees with R under %j", async (data, errors) => {
  const { parameters } = await estimate({ ...logitWith("", data), standard_errors: "robust" });
  expectColumn(parameters, "std_error", errors);
  if (data.weight) expectColumn(parameters, "estimate", [0.0023415087, -0.034409674, 1.3365414]);
});

test.each([
  ["choices", {}, 210],
  ["people", { person: "income", random: { waiting: "normal" }, draws: 10 }, 24],
])("the whole design of a logit counts %s, and a frequency repeats them", async (_, keys, units) => {
  const spec = (data) => ({ ...logitWith("", data), ...keys });
  const { sample } = await openStudy(loadSpec(spec({ weight: 1, where: "income > 20" })));
  expect([...sample.stratumSizes]).toEqual([units]);
  const [once, often] = [await estimate(spec({})), await estimate(spec({ frequency: 4 }))];
  expect([often.observations, often.log_likelihood / 4]).toEqual([840, expect.closeTo(once.log_likelihood, 5)]);
  const halved = once.parameters.map(({ std_error }) => std_error / 2);
  expectColumn(often.parameters, "std_error", halved, 1e-3);
});

const wives = (keysWith) => (term, data) => onWives({ ...keysWith(term), data });
const heckmanWith = (method) => (term) => ({ ...HECKMAN, method, covariates: [...HECKMAN.covariates, term] });
const wife = { hours: "hours", wage: "wage", max_hours: 8760 };
const imputing = jobChoiceWith({ impute_wage: { ...IMPUTE, method: "two-step" } });

/** Each makes a spec with one more regressor. */
const MODELS = {
  tobit: wives((term) => ({ ...TOBIT, covariates: [...TOBIT.covariates, term] })),
  heckman: wives(heckmanWith("maximum-likelihood")),
  "heckman in two steps": wives(heckmanWith("two-step")),
  logit: logitWith,
  "job-choice": wives((term) => ({
    ...imputing,
    utility: imputing.utility.replace("works *", `(works + extra * (${term})) *`),
    parameters: { ...imputing.parameters, extra: 0 },
  })),
  dagsvik: wives((term) => ({
    model: "dagsvik",
    workers: { wife },
    nonlabor_income: "max(1000, 1000 * oi)",
    wage_covariates: ["education", "experience"],
    taste_covariates: ["youngkids", term],
  })),
  hausman: wives((term) => ({
    model: "hausman",
    workers: { wife: { ...wife, wage: "exp(-0.4 + 0.11 * education + 0.016 * experience)" } },
    nonlabor_income: "1000 * oi",
    covariates: ["youngkids", term],
  })),
};

describe.each(Object.keys(MODELS))("%s", (name) => {
  const isLogit = name === "logit";
  const [x, w] = isLogit ? ["income", "size"] : ["age", weight];
  async function tValues(term, design, keys = {}) {
    const rows = readFileSync(PSID, "utf8").trim().split("\n");
    const numbered = rows.map((row, i) => `${i || "individual"},${row}`).join("\n");
    const data = isLogit ? TRAVEL : `${folderWith({ "wives.csv": numbered })}/wives.csv`;
    const fit = await estimate({ ...MODELS[name](term, design), ...keys }, { data });
    expect(fit.diagnostics.failures).toEqual([]);
    return fit.parameters.map(({ name, t_value }) => [name, t_value]);
  }
  function expectSame(found, expected, except = /^$/) {
    for (const [k, [name, t]] of expected.entries()) if (!except.test(name)) expectNear(found[k][1], t, 1e-3, 1e-3);
  }

  test("weights times 5, a calendar year, and units of a millionth change no t-value", async () => {
    const plain = await tValues(x, { weight: w });
    expectSame(await tValues(x, { weight: `5 * (${w})` }), plain);
    expectSame(await tValues(`${x} / 1e6`, { weight: w }), plain);
    expectSame(await tValues(`${x} + 1975`, { weight: w }), plain, /constant|^works$|^air$/);
  }, 60_000);

  test("a frequency equals the file with its rows repeated", async () => {
    const [header, ...all] = readFileSync(isLogit ? TRAVEL : PSID, "utf8")
      .trim()
      .split("\n");
    const rows = isLogit ? all : all.filter((_, i) => i % 3 === 0);
    const times = (i) => Math.floor(i / (isLogit ? 4 : 1)) % 4;
    const folder = folderWith({
      "counted.csv": [`${header},n,copy`, ...rows.map((row, i) => `${row},${times(i)},0`)].join("\n"),
      "repeated.csv": [
        `${header},n,copy`,
        ...rows.flatMap((row, i) => Array.from({ length: times(i) }, (_, copy) => `${row},1,${copy}`)),
      ].join("\n"),
    });
    const designs = [{}, { weight: w, strata: `${x} > 40`, where: `${x} != 45` }, { cluster: x }];
    for (const design of designs.slice(0, /tobit|steps|logit/.test(name) ? 3 : 1)) {
      const spec = {
        ...MODELS[name](x, { ...design, frequency: "n" }),
        ...(isLogit && { group: "10 * individual + copy" }),
      };
      const counted = await estimate(spec, { data: `${folder}/counted.csv` });
      const repeated = await estimate(spec, { data: `${folder}/repeated.csv` });
      expect(counted).toMatchObject({ converged: true, observations: repeated.observations });
      for (const key of ["log_likelihood", "aic", "bic"]) expectNear(counted[key], repeated[key], 1e-5);
      const errors = repeated.parameters.map(({ std_error }) => std_error);
      expectColumn(counted.parameters, "std_error", errors, 5e-3);
      expect(counted.stages.wages?.wife.imputed).toEqual(repeated.stages.wages?.wife.imputed);
    }
  }, 60_000);

  test("one household a cluster equals robust", async () => {
    expectSame(await tValues(x, { cluster: "individual" }), await tValues(x, {}, { standard_errors: "robust" }));
  }, 60_000);
});
