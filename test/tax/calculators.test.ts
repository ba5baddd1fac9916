import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { alternatives, estimate, loadFit, saveFit, simulate } from "../../src/index.js";
import { IncomeGrid } from "../../src/tax/calculators/income-grid.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, laborlab, PSID } from "../support/studies.js";

const rules = (rate) => ({
  parameters: { rate },
  rules: { tax: "rate * max(0, earnings + nonlabor_income - 9000) - 200 * oldkids" },
});
const law = (rate, gross, oldkids) => rate * Math.max(0, gross - 9000) - 200 * oldkids;
const asFunction = (rate) => (job) => law(rate, job.earnings + job.nonlaborIncome, job.number("oldkids"));

const SAMPLE = {
  data: { file: PSID, where: "age < 42" },
  nonlabor_income: "max(0, fincome - hours * wage - hhours * hwage)",
};
const WIFE = { hours: "hours", wage: "exp(0.09 * education)" };
const COUPLES = {
  ...SAMPLE,
  model: "job-choice",
  workers: {
    wife: { ...WIFE, offers: { points: [0, 1000, 2000] } },
    husband: { hours: "hhours", wage: "hwage", offers: { points: [1500, 2000, 3000] } },
  },
  utility: "a * log(consumption) + b * wife.hours / 1000 + c * husband.hours / 1000",
  parameters: { a: 1, b: 0, c: 0 },
};
const QUICK = { intervals: 0, draws: 2 };

/** Plays the outside program: it answers in cents, in another order. */
async function calculated(spec, rate, edit = (lines) => lines) {
  const jobs = await alternatives(spec, { keep: ["oldkids"], elasticities: false });
  const lines = jobs.toArray().map((job) => {
    const cells = Object.values(job.toJSON());
    return [...cells, (job.gross_income - law(rate, job.gross_income, job.oldkids)).toFixed(2)].join();
  });
  const header = [...jobs.schema.fields.map((field) => field.name), "disposable_income"].join();
  return join(folderWith({ "incomes.csv": `${[header, ...edit(lines.reverse())].join("\n")}\n` }), "incomes.csv");
}

function expectSameFit(fit, reference, tolerance) {
  expectNear(fit.log_likelihood, reference.log_likelihood, tolerance);
  for (const [k, { estimate: value, std_error }] of reference.parameters.entries()) {
    expectNear(fit.parameters[k].estimate, value, 0, 1000 * tolerance * (std_error ?? 0));
  }
}

describe("incomes from another program", () => {
  it("give the estimates and the reform of the same tax written as rules", async () => {
    const [baseline, cut] = [await calculated(COUPLES, 0.3), await calculated(COUPLES, 0.2)];
    const reference = await estimate({ ...COUPLES, tax_system: rules(0.3) });
    const fit = await estimate({ ...COUPLES, tax_system: { calculator: { file: baseline } } });
    expectSameFit(fit, reference, 1e-7);

    const saved = join(folderWith(), "fit.json");
    saveFit(fit, saved);
    expect(JSON.parse(readFileSync(saved, "utf8")).spec.tax_system.calculator.file).toMatch(/^\.\.\//);
    const surtax = (tax) => ({
      parameters: { rate: 0.2, surtax: 0.01 },
      rules: { tax: `${tax} + surtax * earnings` },
      balance: "surtax",
    });
    const wanted = await simulate(reference, { reform: surtax(rules().rules.tax), ...QUICK });
    const got = await simulate(loadFit(saved), {
      reform: { ...surtax("calculated_tax + 0 * rate"), calculator: { file: cut } },
      ...QUICK,
    });
    expectNear(got.balanced_at, wanted.balanced_at, 1e-5);
    expectNear(got.reform.hours.wife, wanted.reform.hours.wife, 1e-6);
    expectNear(got.equivalent_variation.mean, wanted.equivalent_variation.mean, 0, 0.02);
    expect(got.warnings.join()).not.toContain("incomes.csv");

    const raise = (reform) => simulate(fit, { reform, ...QUICK });
    await expect(raise({ wage_factors: { wife: 1.1 } })).rejects.toThrow(/no wage near it.*--reform/);
    await expect(raise({ nonlabor_income: "nonlabor_income + 9" })).rejects.toThrow(/cannot say how.*--reform/);

    appendFileSync(baseline, "\n");
    await expect(simulate(fit, { reform: rules(0.2) })).rejects.toThrow("has changed since the model was estimated");
  });

  it.each([
    ["a job is lost", (lines) => lines.slice(1), COUPLES, "lacks some of its jobs"],
    [
      "an income is blank",
      (lines) => lines.with(2, lines[2].replace(/[^,]*$/, "")),
      COUPLES,
      "(row 3): 1 job has a missing income",
    ],
    ["the sample is wider", undefined, { ...COUPLES, data: { file: PSID } }, "has no jobs for"],
    ["the incomes are others", undefined, { ...COUPLES, nonlabor_income: 500 }, "has another non-labor income"],
  ])("are refused if %s", async (_, edit, spec, message) => {
    const tax_system = { calculator: { file: await calculated(COUPLES, 0.3, edit) } };
    await expect(estimate({ ...spec, tax_system })).rejects.toThrow(message);
  });

  it("are exported by the command before their file exists", () => {
    const folder = folderWith();
    writeFileSync(
      join(folder, "spec.yaml"),
      JSON.stringify({ ...COUPLES, tax_system: { calculator: { file: "later.csv" } } }),
    );
    const [header, first] = laborlab(["alternatives", "spec.yaml", "--keep", "city"], folder).stdout.split("\n");
    expect(header).toBe(
      "job,row,wife_hours,wife_earnings,husband_hours,husband_earnings,nonlabor_income,gross_income,city",
    );
    expect(first).toMatch(/^1,1,0,0,1500,6043\.2/);
  });

  it("are interpolated exactly where the tax is bilinear", () => {
    const tax = (a, b) => 0.1 * a + 0.3 * b + 1e-5 * a * b;
    const work = (...earned) => earned.map((earnings) => ({ hours: earnings / 10, earnings }));
    const grid = new IncomeGrid(
      [0, 900, 2000].flatMap((a) => [500, 0].map((b) => ({ work: work(a, b), tax: tax(a, b) }))),
    );
    for (const [a, b, isInterpolated, isExtrapolated] of [
      [900, 500, false, false],
      [1000, 20, true, false],
      [2500, 0, true, true],
    ]) {
      const accuracy = { isInterpolated: false, isExtrapolated: false, largestJump: 0 };
      expect(grid.taxAt(work(a, b), accuracy)).toBeCloseTo(tax(a, b), 10);
      expect(accuracy).toEqual({ isInterpolated, isExtrapolated, largestJump: 0 });
    }
  });
});

describe("a tax system that is a function", () => {
  it("gives what the same rules give, in a bootstrap and a reform too", async () => {
    const [current, options] = [asFunction(0.3), { bootstrap: 4, threads: 2 }];
    const reference = await estimate({ ...COUPLES, tax_system: rules(0.3) }, options);
    const fit = await estimate({ ...COUPLES, tax_system: current }, options);
    expectSameFit(fit, reference, 1e-10);
    expectNear(fit.parameters[0].std_error, reference.parameters[0].std_error, 1e-6);
    const got = await simulate(fit, { taxFunction: current, reform: asFunction(0.2), ...QUICK });
    expectNear(got.reform.net_tax, (await simulate(reference, { reform: rules(0.2), ...QUICK })).reform.net_tax, 1e-9);
    await expect(simulate(fit, { reform: rules(0.2) })).rejects.toThrow('pass the function as "taxFunction"');
  });

  it.each([
    [() => undefined, "The tax is undefined for rows 1, 2"],
    [(job) => job.number("oldkid"), 'Did you mean "oldkids"?'],
  ])("is refused if it has no answer", (tax_system, message) =>
    expect(estimate({ ...COUPLES, tax_system })).rejects.toThrow(message),
  );
});
