import { describe, expect, test } from "vitest";
import { normalPdf } from "../../../src/numerics/normal.js";
import { randomStream } from "../../../src/numerics/random.js";
import { estimate } from "../../../src/study/estimate.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed, parametersOf, tableOfRows, usingProblem } from "../../support/studies.js";
import { economyOn } from "./economies.js";

const POINTS = [0, 1000, 2000];
const TRUTH = { c: 2, l: 3, "w_wage:constant": 2, "w_wage:x": 0.3, "w_wage:sigma": 0.5 };
const workerWith = (keys = {}, offers = { points: POINTS }) => ({
  hours: "hours",
  wage: "wage",
  offers,
  impute_wage: { covariates: ["x"], ...keys },
});
const SPEC = {
  model: "job-choice",
  workers: { w: workerWith({ fill_missing: true }) },
  nonlabor_income: "other",
  tax_system: { rules: { tax: "earnings^2 / (earnings + 40000)" } },
  utility: "c * log(consumption) + l * log(1 - w.hours / 4000)",
  parameters: allFixed(TRUTH),
};
const FREE = { ...SPEC, parameters: { c: 1, l: 1 } };
const row = (hours, wage, more = {}) => ({ hours, wage, x: 1, other: 8000, ...more });
const total = (values) => values.reduce((a, b) => a + b, 0);

const utility = (earnings, h, { l = 3, other = 8000 }) =>
  2 * Math.log(other + earnings - earnings ** 2 / (earnings + 40_000)) + l * Math.log(1 - h / 4000);
function probabilitiesAt(wage, l) {
  const odds = POINTS.map((h) => Math.exp(utility(wage * h, h, { l })));
  return odds.map((own) => own / total(odds));
}
const GRID = Array.from({ length: 41 }, (_, n) => 0.3 * n - 6);
/** E f(Z), by the trapezoid rule. */
const overNormal = (f) => total(GRID.map((z) => 0.3 * normalPdf(z) * f(z)));
const wageAt = (z) => Math.exp(2.3 + 0.5 * z);

/** Each household draws a wage and takes its best job. Only workers show the wage. */
function drawnRows(households) {
  const random = randomStream(4, "joint wages");
  return Array.from({ length: households }, () => {
    const [x, other] = [random.normal(), 2000 + 20_000 * random.uniform()];
    const wage = Math.exp(2 + 0.3 * x + 0.5 * random.normal());
    const values = POINTS.map((h) => utility(wage * h, h, { other }) + random.gumbel());
    const hours = POINTS[values.indexOf(Math.max(...values))];
    return { hours, wage: hours > 0 ? wage : Number.NaN, x, other };
  });
}

describe("the likelihood", () => {
  test("sums to one over hours and wages, and with missing wages over hours, also away from its nodes", async () => {
    const rows = [...POINTS.map((h) => row(h, 0)), ...[1000, 2000].flatMap((h) => GRID.map((z) => row(h, wageAt(z))))];
    const starts = { ...TRUTH, "w_wage:constant": 2.2, "w_wage:sigma": 0.55 };
    await usingProblem({ ...SPEC, parameters: allFixed(starts) }, tableOfRows(rows), ({ likelihood }) => {
      const all = [...likelihood.contributions(Object.values(TRUTH)).values].map(Math.exp);
      const ofWorkers = total(all.slice(3).map((density, n) => density * rows[3 + n].wage * 0.5 * 0.3));
      expectNear(all[0] + ofWorkers, 1, 1e-4);
      expectNear(total(all.slice(0, 3)), 1, 1e-4);
      expectNear(
        all[0],
        overNormal((z) => probabilitiesAt(wageAt(z))[0]),
        1e-4,
      );
    });
  });

  const partner = { hours: "his_hours", wage: "his_wage", offers: { points: [0, 2000] } };
  const couple = (keys) => ({
    workers: { w: workerWith(), m: { ...partner, ...keys } },
    utility: `${SPEC.utility} - 0.5 * (m.hours > 0)`,
  });
  test.each([
    ["a range", { workers: { w: workerWith({}, { range: [0, 3000], availability: [] }) } }],
    ["random coefficients", { random: { l: "normal" }, draws: 6, parameters: { c: 2, l: 3, "l:sd": 1 } }],
    ["a couple", couple({ impute_wage: { covariates: [] } })],
    ["a partner with wage offers", couple({ offers: { ...partner.offers, wage_covariates: [] } })],
    ["a partner imputed first", couple({ impute_wage: { covariates: [], method: "least-squares" } })],
  ])("has the gradient of differences, with weights and %s", async (_, keys) => {
    const rows = drawnRows(24).map((own, i) => ({ ...own, his_hours: i % 3 ? 2000 : 0, his_wage: i % 3 ? 8 + i : 0 }));
    const spec = { ...FREE, data: { weight: "other" }, ...keys };
    await usingProblem(spec, tableOfRows(rows), ({ likelihood, parameters }) => {
      const theta = parameters.map(({ start }) => start);
      const moved = theta.map((value, k) => (parameters[k].fixed ? value : 1.03 * value + 0.01));
      expectGradientToMatch(likelihood, moved, 1e-5);
    });
  });

  test("recovers the parameters that least squares on workers' wages misses", async () => {
    const data = tableOfRows(drawnRows(3000));
    const fit = await estimate(FREE, { data, threads: 1 });
    expect(fit.diagnostics.warnings).toEqual([]);
    for (const { name, estimate: value, std_error } of fit.parameters) expectNear(value, TRUTH[name], 0, 3 * std_error);
    const seen = [...data.getChild("wage")].filter((wage) => wage > 0);
    const { std_error } = parametersOf(fit)["w_wage:constant"];
    expect(total(seen.map(Math.log)) / seen.length - 2).toBeGreaterThan(5 * std_error);
  });
});

describe("a simulation", () => {
  const ROWS = [row(0, 0), row(1000, 14), row(2000, 0)];
  const earningsAt = (wage, l) => total(probabilitiesAt(wage, l).map((p, j) => p * POINTS[j] * wage));

  test.each([
    ["", {}, (f) => f(3), 1e-3],
    [", whatever the tastes", { random: { l: "normal" } }, (f) => overNormal((z) => f(3 + 2 * z)), 0.02],
  ])("gives an unseen wage its density given the observed hours%s", async (_, keys, overTastes, tolerance) => {
    const parameters = allFixed({ ...TRUTH, ...(keys.random && { "l:sd": 2 }) });
    const { baseline, behavior } = await economyOn({ ...SPEC, ...keys, parameters }, ROWS);
    const { earnings } = outcomesOf(baseline, behavior.choices(baseline));
    const given = (j) => {
      const weight = (z) => overTastes((l) => probabilitiesAt(wageAt(z), l)[j]);
      return overNormal((z) => weight(z) * overTastes((l) => earningsAt(wageAt(z), l))) / overNormal(weight);
    };
    for (const [i, wanted] of [given(0), overTastes((l) => earningsAt(14, l)), given(2)].entries())
      expectNear(earnings[i], wanted, tolerance);
    const [draws] = behavior.draws(4000, 1);
    const { hours, wages } = draws.choose(baseline);
    expectNear(total(hours[0].subarray(0, 4000).map((h, n) => h * wages[0][n])) / 4000, earnings[0], 0.07);
  });

  test("with calibration begins at the observed hours, and moves non-workers as conditional draws do", async () => {
    const { baseline, at, theta, under } = await economyOn(SPEC, ROWS);
    const behavior = at(theta, "fine", { calibrate: true });
    expect([...outcomesOf(baseline, behavior.choices(baseline)).hours[0]]).toEqual(
      POINTS.map((h) => expect.closeTo(h, 8)),
    );
    // If only work pays more, a non-worker stays out with the probability P₁(0 | w) / P₀(0 | w).
    const untaxed = under({ tax: "0" });
    const staysOut = (z) => 8000 ** 2 / total(POINTS.map((h) => (8000 + wageAt(z) * h) ** 2 * (1 - h / 4000) ** 3));
    const wanted = 1 - overNormal(staysOut) / overNormal((z) => probabilitiesAt(wageAt(z))[0]);
    expectNear(outcomesOf(untaxed, behavior.choices(untaxed)).participation[0][0], wanted, 1e-3);
  });

  test("a synthesis draws everyone's wage anew, and shows the workers'", async () => {
    const { synthesize } = await economyOn(SPEC, new Array(3000).fill(row(1000, 99)));
    const [{ values: hours }, { values: wages }] = synthesize(1);
    expect(wages.every((wage, i) => Number.isNaN(wage) === (hours[i] === 0))).toBe(true);
    expectNear(
      total(hours.map((h, i) => h * wages[i] || 0)) / 3000,
      overNormal((z) => earningsAt(wageAt(z))),
      0.06,
    );
  });
});

describe("what cannot be estimated", () => {
  const rows = drawnRows(80);
  const idle = (own) => ({ ...own, hours: 0, wage: 0 });
  test.each([
    [/Too few workers to identify the wage equation of "w"/, rows.map((own, i) => (i < 4 ? own : idle(own)))],
    [/Too few workers .* 0 workers have a wage/, rows.map(idle)],
    [/x is constant or collinear/, rows.map((own, i) => (i % 5 ? { ...own, x: 0 } : { ...idle(own), x: 1 }))],
    [/predict every wage/, rows.map((own) => ({ ...own, wage: Math.exp(2 + own.x / 4) }))],
  ])("fails with its cause: %s", async (cause, own) => {
    const fit = await estimate({ ...FREE, max_iterations: 50 }, { data: tableOfRows(own) });
    expect(fit.converged).toBe(false);
    expect(fit.diagnostics.failures[0]).toMatch(cause);
  });

  test.each([
    [/keeps the wages that are seen/, { workers: { w: workerWith({ for: "everyone" }) } }],
    [/always integrates/, { wage_errors: "ignore" }],
    [
      /only for a worker who chooses/,
      {
        workers: {
          w: workerWith(),
          m: { hours: 1, wage: 1, fixed: true, impute_wage: { covariates: [], method: "joint" } },
        },
      },
    ],
    [/same in all classes/, { classes: { count: 2, parameters: ["w_wage:x"] } }],
  ])("is refused: %s", async (message, keys) => {
    await expect(estimate({ ...FREE, ...keys }, { data: tableOfRows(rows) })).rejects.toThrow(message);
  });

  test("selection covariates that go unused, and too few nodes, are warned of", async () => {
    const workers = { w: workerWith({ method: "joint", selection_covariates: ["other"] }) };
    const unused = await estimate({ ...SPEC, workers }, { data: tableOfRows(rows) });
    expect(unused.diagnostics.warnings.join()).toMatch(/needs no selection_covariates/);
    const steep = { ...FREE, wage_nodes: 3, parameters: { c: { fixed: 40 }, l: 60 } };
    const { warnings, failures } = (await estimate(steep, { data: tableOfRows(drawnRows(400)) })).diagnostics;
    expect([...warnings, ...failures].join()).toMatch(/not accurate.*wage_nodes: 7/);
  });
});
