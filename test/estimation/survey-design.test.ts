import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { estimate } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, PSID, TRAVEL } from "../support/studies.js";
import { expectColumn, HECKMAN, IMPUTE, jobChoiceWith, onWives, TOBIT } from "../support/wives.js";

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

  test("one household a cluster equals robust", async () => {
    expectSame(await tValues(x, { cluster: "individual" }), await tValues(x, {}, { standard_errors: "robust" }));
  }, 60_000);
});
