import { describe, expect, test } from "vitest";
import { normalPdf } from "../../../src/numerics/normal.js";
import { randomStream } from "../../../src/numerics/random.js";
import { estimate } from "../../../src/study/estimate.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed, tableOfRows, usingProblem } from "../../support/studies.js";
import { economyOn } from "./economies.js";

const POINTS = [0, 1000, 2000];
const TRUTH = { c: 2, l: 3 };
const BASE = {
  model: "job-choice",
  nonlabor_income: 8000,
  tax_system: { rules: { tax: "earnings^2 / (earnings + 40000)" } },
  utility: "c * log(consumption) + l * log(1 - w.hours / 4000)",
  parameters: allFixed(TRUTH),
};
const worker = (keys) => ({ w: { hours: "hours", wage: "wage", offers: { points: POINTS }, ...keys } });

const random = randomStream(3, "wages");
const ROWS = Array.from({ length: 30 }, (_, i) => ({
  hours: POINTS[i % 3],
  wage: i % 3 ? 10 * Math.exp(0.5 * random.normal()) : 0,
}));
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const LOGS = ROWS.filter(({ hours }) => hours).map(({ wage }) => Math.log(wage));

function chancesAt(wage, l = TRUTH.l) {
  const odds = POINTS.map((h) => (8000 + wage * h - (wage * h) ** 2 / (wage * h + 40_000)) ** 2 * (1 - h / 4000) ** l);
  return odds.map((own) => own / (3 * mean(odds)));
}

/** E f(Z), by the trapezoid rule. */
const overNormal = (f) =>
  Array.from({ length: 61 }, (_, n) => 0.2 * normalPdf(0.2 * n - 6) * f(0.2 * n - 6)).reduce((a, b) => a + b);

describe("the error of an imputed wage", () => {
  const impute = (who) => worker({ impute_wage: { covariates: [], method: "least-squares", for: who } });
  const spec = { ...BASE, workers: impute("non-workers") };
  const wageOf = ({ wages, wageErrors }, i, z) => wages[i] * Math.exp(wageErrors[i] * z);

  test.each([
    ["non-workers", {}],
    ["everyone", {}],
    ["non-workers", { random: { l: "normal" }, draws: 2000 }],
  ])("for %s is integrated out of the likelihood %j", async (who, keys) => {
    const truth = keys.random ? { ...TRUTH, "l:sd": 1 } : TRUTH;
    const own = { ...BASE, ...keys, workers: impute(who), parameters: truth };
    const [imputed] = (await economyOn(own, ROWS)).baseline.workers;
    await usingProblem(own, tableOfRows(ROWS), ({ likelihood }) => {
      const { values } = likelihood.contributions(Object.values(truth));
      for (const i of [0, 1, 2]) {
        const given = (l) => overNormal((z) => chancesAt(wageOf(imputed, i, z), l)[i]);
        expectNear(
          Math.exp(values[i]),
          keys.random ? overNormal((z) => given(3 + z)) : given(3),
          keys.random ? 3e-3 : 1e-6,
        );
      }
      expectGradientToMatch(likelihood, Object.values(truth));
    });
  });

  test("is integrated out of a simulation, drawn in its draws, and drawn in a synthesis", async () => {
    const { baseline, behavior, under } = await economyOn(spec, ROWS);
    const { earnings } = outcomesOf(baseline, behavior.choices(baseline));
    const expected = (i) =>
      overNormal((z) => {
        const wage = wageOf(baseline.workers[0], i, z);
        return chancesAt(wage).reduce((sum, chance, j) => sum + chance * POINTS[j] * wage, 0);
      });
    for (const i of [0, 1]) expectNear(earnings[i], expected(i), 1e-5);

    const [draws] = behavior.draws(2000, 1);
    const { hours, wages } = draws.choose(baseline);
    expectNear(mean(hours[0].map((h, n) => h * wages[0][n])), mean(earnings), 0.015);
    const reform = under({ tax: "0.1 * earnings" });
    expectNear(
      mean(draws.equivalentVariation(baseline, reform)),
      mean(behavior.equivalentVariation(baseline, reform)),
      0.03,
    );

    const many = await economyOn({ ...spec, workers: impute("everyone") }, new Array(300).fill(ROWS).flat());
    const [{ values: worked }, { values: paid }] = many.synthesize(1);
    expect(paid.every((wage, i) => Number.isNaN(wage) === (worked[i] === 0))).toBe(true);
    expectNear(mean(worked.map((h, i) => h * paid[i] || 0)), expected(0), 0.05);
  });

  test("can be ignored, and is said to bias sampled alternatives", async () => {
    const data = tableOfRows(ROWS);
    const ignored = await estimate({ ...spec, wage_errors: "ignore" }, { data });
    const logs = ROWS.map(({ wage }, i) => Math.log(chancesAt(wage || Math.exp(mean(LOGS)))[i % 3]));
    expectNear(ignored.log_likelihood, 30 * mean(logs), 1e-6);
    const sampled = await estimate({ ...spec, alternatives: 5 }, { data });
    expect(sampled.diagnostics.warnings.join()).toMatch(/not exactly valid/);
  });
});

describe("wage offers", () => {
  const offered = { "w_wage:constant": 2, "w_wage:sigma": 0.4, "w_wage:lowest": 1, "w_wage:highest": 60 };
  const spec = {
    ...BASE,
    workers: worker({ offers: { points: POINTS, wage_covariates: [] } }),
    parameters: allFixed({ ...TRUTH, ...offered }),
  };

  test("give non-workers the median offer in the budget, and leave workers their own wage", async () => {
    const { wages } = (await economyOn(spec, ROWS)).baseline.workers[0];
    expect([...wages.subarray(0, 2)]).toEqual([expect.closeTo(Math.exp(2), 12), ROWS[1].wage]);
  });

  test("rise all together under a wage factor", async () => {
    const raised = { ...offered, "w_wage:constant": 2 + Math.log(1.1), "w_wage:lowest": 1.1, "w_wage:highest": 66 };
    const [low, high] = [
      await economyOn(spec, ROWS),
      await economyOn({ ...spec, parameters: allFixed({ ...TRUTH, ...raised }) }, ROWS),
    ];
    const earningsOf = ({ behavior }, budget) => outcomesOf(budget, behavior.choices(budget)).earnings[0];
    const scaled = { ...low.baseline, wageFactors: { w: new Float64Array(30).fill(1.1) } };
    expectNear(earningsOf(low, scaled), earningsOf(high, high.baseline), 1e-10);
  });
});
