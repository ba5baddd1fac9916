import { describe, expect, test } from "vitest";
import { elasticities, estimate, simulate, sweep } from "../../src/index.js";
import { specOf, surveyOf, TAXES, TRUTH } from "../models/dagsvik/economies.js";
import { closedForm, fitOn, flat, householdsOf, meanOver } from "../support/linear-economy.js";
import { allFixed, PSID, tableOfRows } from "../support/studies.js";

const QUICK = { intervals: 0, draws: 2 };
const said = ({ warnings }) => warnings.join("\n");

describe("where the model draws wages", async () => {
  const rows = await surveyOf(TAXES.flat, 20);
  const data = tableOfRows(rows);
  const fit = await estimate(specOf(TAXES.flat, { parameters: allFixed(TRUTH) }), { data, threads: 1 });
  const run = (factor, more = {}) =>
    simulate(fit, { data, reform: { wage_factors: { she: factor } }, ...QUICK, ...more });

  test("a factor that depends on the worker's own wage is refused, unless wages are given", async () => {
    await expect(run("max(1, 8 / she.wage)")).rejects.toThrow(/depends on she.wage.*--wages given/);
    await expect(run("if(hours > 0 and wage < 8, 1.1, 1)")).rejects.toThrow(/depends on wage/);
    const reform = { parameters: { floor: 8 }, wage_factors: { she: "max(1, floor / she.wage)" } };
    await expect(sweep(fit, { data, reform, parameter: "floor", values: [7] })).rejects.toThrow(/draws wages/);
    for (const result of [await run("max(1, 8 / she.wage)", { wages: "given" }), await run("1 + 1 / school")])
      expect(result.equivalent_variation.mean).toBeGreaterThan(0);
  });

  test("calibrated on few households, the delta method names the draws that check it", async () => {
    const covariance = fit.parameters.map((_, a) =>
      fit.parameters.map((own, b) => (a + b === 0 ? (own.estimate / 100) ** 2 : 0)),
    );
    const options = { data, reform: flat(0.1), draws: 2, calibrate: true };
    expect(said(await simulate({ ...fit, covariance }, options))).toMatch(
      /calibrated on only 20 households.*--intervals 200/,
    );
  });

  test("quintiles of the observed wage come with a warning", async () => {
    const by = ["wage-quintile"];
    expect(said(await run(1.1, { by }))).toMatch(/draws wages anew/);
    expect(said(await run(1.1, { by, wages: "given" }))).not.toMatch(/draws wages anew/);
  });
});

describe("a baseline that misses the survey", () => {
  const households = householdsOf(300);

  test("is named by every analysis", async () => {
    const rows = households.map((row) => ({ ...row, hours: 2000 }));
    const [fit, data] = [await fitOn(rows), tableOfRows(rows)];
    const hours = meanOver(rows, (row) => closedForm(row, 0.3).hours).toLocaleString("en-US", {
      maximumSignificantDigits: 4,
    });
    for (const result of [
      await simulate(fit, { data, reform: flat(0.1), ...QUICK }),
      await elasticities(fit, { data }),
      await sweep(fit, { data, parameter: "rate", values: [0.1] }),
    ])
      expect(said(result)).toContain(`for "ann", mean hours of ${hours} against 2,000`);
  });

  test("is named where the means match and a peak is missed", async () => {
    // The model gives each point a third. The survey has two thirds at 1,000 hours, and the same mean.
    const rows = households.map((row, i) => ({ ...row, wage: 10, hours: [0, 2000][i % 6] ?? 1000 }));
    const fit = await fitOn(rows, { parameters: allFixed({ money: 0, effort: 0 }) });
    const result = await simulate(fit, { data: tableOfRows(rows), reform: flat(0.1), force: true, ...QUICK });
    expect(said(result)).toContain('for "ann", a share with hours 1,000 of 0.3333 against 0.6667');
    expect(said(result)).not.toContain("mean hours");
  });

  test("is not claimed where only rounding to the points makes the difference", async () => {
    // A third work 100 hours, which the model counts as none. It predicts the rounded shares.
    const rows = households.map((row) => ({ ...row, wage: 10, other: 0, hours: row.hours || 100 }));
    const fit = await fitOn(rows, { parameters: allFixed({ money: 0, effort: 0 }) });
    const result = await simulate(fit, { data: tableOfRows(rows), reform: flat(0.1), force: true, ...QUICK });
    expect(result.model_fit.observed.participation.ann).toBe(1);
    expect(result.baseline.participation.ann).toBeCloseTo(2 / 3, 12);
    expect(said(result)).not.toMatch(/misses the survey/);
  });

  test("is not claimed of a survey that was drawn from the model", async () => {
    const data = tableOfRows(await surveyOf(TAXES.flat, 100));
    const fit = await estimate(specOf(TAXES.flat, { parameters: allFixed(TRUTH) }), { data, threads: 1 });
    expect((await sweep(fit, { data, reform: flat(0.1), parameter: "rate", values: [0.1] })).warnings).toEqual([]);
  });
});

test("intervals say that they hold a wage equation fixed, unless it was bootstrapped", async () => {
  const impute_wage = { covariates: ["education"], method: "least-squares", for: "everyone" };
  const spec = {
    model: "job-choice",
    data: { file: PSID, where: "age < 40" },
    workers: { wife: { hours: "hours", wage: "wage", impute_wage, offers: { points: [0, 1000, 2000] } } },
    wage_errors: "ignore",
    nonlabor_income: "max(1000, fincome - hours * wage)",
    utility: "income * log(consumption) + work * wife.hours / 1000",
    parameters: { income: 1, work: 0 },
  };
  const warningsWith = async (options, intervals, keys = { first_stage_errors: undefined }) => {
    const fit = { ...(await estimate(spec, { threads: 1, ...options })), ...keys };
    return said(await sweep(fit, { reform: flat(0.2), parameter: "rate", values: [0.2], intervals }));
  };
  expect(await warningsWith({}, 10)).toMatch(/too narrow: they take the wage equation of "wife" as known/);
  expect(await warningsWith({}, 10, {})).not.toMatch(/too narrow/);
  expect(await warningsWith({}, 0)).not.toMatch(/too narrow/);
  expect(await warningsWith({ bootstrap: 10 }, 10)).not.toMatch(/as known/);
});

test("intervals from fewer draws than parameters say that their width is partly chance", async () => {
  const data = tableOfRows(await surveyOf(TAXES.flat, 200));
  const fit = await estimate(specOf(TAXES.flat), { data, threads: 1 });
  const warningsAt = async (intervals) =>
    said(await sweep(fit, { data, reform: flat(0.1), parameter: "rate", values: [0.1], intervals }));
  expect(await warningsAt(10)).toMatch(/10 draws are too few for 1\d parameters/);
  expect(await warningsAt(13)).not.toMatch(/too few/);
});
