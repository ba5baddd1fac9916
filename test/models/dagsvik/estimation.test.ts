import { describe, expect, test } from "vitest";
import { estimate } from "../../../src/study/estimate.js";
import { expectNear } from "../../support/gradients.js";
import { allFixed, folderWith, inProject, laborlab, parametersOf, tableOfRows } from "../../support/studies.js";
import { PERSON, specOf, surveyOf, TAXES, TRUTH } from "./economies.js";

/** Set it to 20000 for the full-size run. */
const HOUSEHOLDS = Number(process.env.RECOVERY_HOUSEHOLDS ?? 600);

const fitTo = (rows, tax, keys, threads = 1) => estimate(specOf(tax, keys), { data: tableOfRows(rows), threads });
const warningsOf = (fit) => fit.diagnostics.warnings.join("\n");

function largestMiss(fit, truth) {
  expect(fit.diagnostics.failures).toEqual([]);
  const found = parametersOf(fit);
  return Math.max(
    ...Object.entries(truth).map(([name, value]) => Math.abs(found[name].estimate - value) / found[name].std_error),
  );
}

describe("recovery from surveys drawn by plain utility maximization", () => {
  test.each([
    ["first-order", "flat", {}],
    ["first-order", "flat", { interaction: 0.002 }],
    ["binned", "taper", {}],
  ])("%s under the %s tax with %o", async (likelihood, name, values) => {
    const rows = await surveyOf(TAXES[name], HOUSEHOLDS, values);
    const parameters = "interaction" in values ? { interaction: { start: 0 } } : {};
    const fit = await fitTo(rows, TAXES[name], { likelihood, parameters });
    expect(largestMiss(fit, { ...TRUTH, ...values })).toBeLessThan(3.5);
    expect(warningsOf(fit)).not.toMatch(/likelihood is wrong/);
  });

  test("first-order conditions miss under a tapered benefit, and say so", async () => {
    const fit = await fitTo(await surveyOf(TAXES.taper, HOUSEHOLDS), TAXES.taper, {});
    expect(largestMiss(fit, TRUTH)).toBeGreaterThan(3.5);
    expect(warningsOf(fit)).toMatch(/likelihood: binned/);
  });
});

describe("what the user is told", () => {
  const refusal = (keys, rows = [PERSON, { ...PERSON, hours: 0, school: 9 }], tax = TAXES.flat) =>
    expect(fitTo(rows, tax, keys)).rejects;

  test("a spec without an exclusion restriction is refused, however it is written", async () => {
    const rows = await surveyOf(TAXES.flat, 300);
    await refusal({ wage_covariates: ["school"] }, rows).toThrow(/no exclusion restriction.*theta/);
    await refusal({ wage_covariates: ["2 * school - children"] }, rows).toThrow(/no exclusion restriction/);
    await refusal({ wage_covariates: [] }, rows).toThrow(/no exclusion restriction/);
    const assumed = await fitTo(rows, TAXES.flat, { wage_covariates: ["school"], parameters: { theta: { fixed: 0 } } });
    expect(assumed.converged).toBe(true);
  });

  test("keys that do not go together, and data that the model cannot have", async () => {
    await refusal({ workers: { she: { hours: "hours", wage: "wage" } } }).toThrow(/needs max_hours/);
    await refusal({ bins: 5 }).toThrow(/Only the binned likelihood has bins/);
    await refusal({ likelihood: "binned", smoothing: 10 }).toThrow(/Remove "smoothing"/);
    await refusal({ likelihood: "binned", bins: [900, 400] }).toThrow(/rising order/);
    await refusal({}, [PERSON], TAXES.hoursRule).toThrow(/depends on hours.*likelihood: binned/);
    await refusal({}, [{ ...PERSON, hours: 5000 }]).toThrow(/leaves no leisure/);
    await refusal({}, [{ ...PERSON, hours: 0 }]).toThrow(/nobody works/);
    for (const likelihood of ["first-order", "binned"]) {
      const rows = [PERSON, { ...PERSON, hours: 0, income: 900 }];
      await refusal({ likelihood, parameters: allFixed(TRUTH) }, rows).toThrow(/row 2.*below subsistence/);
    }
  });

  test("the share who would bunch at a large kink is that of a drawn survey, and is warned of", async () => {
    const rows = await surveyOf(TAXES.progressive, 1500);
    const workers = rows.filter(({ hours }) => hours > 0);
    const atKink = workers.filter(({ hours, wage }) => Math.abs(hours * wage - 8000) < 1).length / workers.length;
    const keys = { parameters: allFixed(TRUTH) };
    const fit = await fitTo(rows, TAXES.progressive, keys);
    expectNear(fit.diagnostics.model.bunching, atKink, 0, 3 * Math.sqrt(atKink / workers.length));
    expect(warningsOf(fit)).toMatch(/would stop exactly at the largest kink.*likelihood: binned/);
    const slight = { system: { rules: { tax: "0.1 * earnings + 0.03 * max(0, earnings - 8000)" } } };
    expect(warningsOf(await fitTo(rows, slight, keys))).not.toMatch(/kink/);
  });

  test("a sample of workers only is called selected", async () => {
    const rows = (await surveyOf(TAXES.flat, 300)).filter(({ hours }) => hours > 0);
    expect(warningsOf(await fitTo(rows, TAXES.flat, {}))).toMatch(/Everyone in the sample works/);
  });

  test("workers in a bin that no taste would choose are counted", async () => {
    const pastTheCliff = { ...PERSON, wage: 6, hours: 1050 };
    const keys = { likelihood: "binned", bins: [500, 1010, 1100], parameters: allFixed(TRUTH) };
    const fit = await fitTo(
      [{ ...PERSON, hours: 0 }, pastTheCliff, { ...pastTheCliff, hours: 900 }],
      TAXES.cliff,
      keys,
    );
    expect(fit.diagnostics.model.workers_off_optimum).toBe(1);
    expect(warningsOf(fit)).toMatch(/1 of 2 workers \(row 2\)/);
  });

  test("an interaction that makes work a pleasure is pointed out", async () => {
    const fit = await fitTo([PERSON], TAXES.flat, { parameters: allFixed({ ...TRUTH, interaction: -0.003 }) });
    expect(warningsOf(fit)).toMatch(/utility rises with hours/);
  });
});

test("the default bandwidth, and so the estimates, do not depend on the unit of money", async () => {
  const rows = await surveyOf(TAXES.progressive, 400);
  const inCents = rows.map((row) => ({ ...row, wage: 100 * row.wage, income: 100 * row.income }));
  const tax = { system: { rules: { tax: "0.1 * earnings + 0.2 * max(0, earnings - 800000)" } } };
  const [dollars, cents] = [
    await fitTo(rows, TAXES.progressive, {}),
    await fitTo(inCents, tax, { subsistence: 100_000 }),
  ];
  expect(cents.diagnostics.model.smoothing).toBe(100 * dollars.diagnostics.model.smoothing);
  for (const name of ["leisure_power", "consumption_power", "theta"])
    expectNear(parametersOf(cents)[name].estimate, parametersOf(dollars)[name].estimate, 1e-3);
});

test("the binned likelihood gives the same bits on any number of threads", async () => {
  const rows = await surveyOf(TAXES.progressive, 100);
  const many = Array.from({ length: 21 }, () => rows).flat();
  const keys = { likelihood: "binned", parameters: allFixed(TRUTH) };
  const [one, two] = [await fitTo(many, TAXES.progressive, keys, 1), await fitTo(many, TAXES.progressive, keys, 2)];
  expect(two.log_likelihood).toBe(one.log_likelihood);
});

test("the PSID study prints its sensitivity to the bandwidth", () => {
  const folder = folderWith();
  const { status, stdout, stderr } = laborlab(
    ["estimate", inProject("estimations/psid-1975/wives-dagsvik.yaml"), "--out", "fit.json"],
    folder,
  );
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/consumption_power is on its upper bound/);
  expect(stdout).toMatch(/Bandwidth +525 +1,050 +2,100 \(used\) +4,200 +8,400/);
  expect(stdout).toMatch(/leisure_power +-4\.4\d+ +-3\.0\d+ +-2\.4\d+ +-2\.2\d+ +-2\.1\d+/);
});
