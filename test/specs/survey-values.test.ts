// Values that are not what they seem, from the survey file to the fit.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { incomesAt } from "../../src/budget/budget.js";
import { netTaxAt, taxSchedules } from "../../src/budget/schedules.js";
import { estimate, simulate } from "../../src/index.js";
import { studyWarnings } from "../../src/specs/input-checks.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { loadTaxSystem } from "../../src/tax/tax-file.js";
import { folderWith, PSID } from "../support/studies.js";

const [HEADER, ...LINES] = readFileSync(PSID, "utf8").trim().split("\n");

/** The PSID with one more column, x. */
function psidWith(cellOf) {
  const lines = LINES.map((line, i) => `${line},${cellOf(i)}`);
  return join(folderWith({ "psid.csv": [`${HEADER},x`, ...lines].join("\n") }), "psid.csv");
}

const tobit = (data, covariates = ["age"]) => ({ model: "tobit", data, outcome: "hours", covariates });
const jobChoice = (keys = {}) => ({
  model: "job-choice",
  data: { file: PSID },
  workers: { wife: { hours: "hours", wage: "education / 3", offers: { points: [0, 1000, 2000] } } },
  nonlabor_income: "hhours * hwage",
  utility: "c * log(consumption) + l * wife.hours / 1000",
  parameters: { c: { fixed: 1 }, l: { fixed: -0.5 } },
  ...keys,
});
const open = (spec) => openStudy(loadSpec(spec));
const warningsOf = async (spec) => studyWarnings(await open(spec)).join("\n");

describe("survey codes", () => {
  const coded = (code, ordinary = (i) => 10 + (i % 50)) => psidWith((i) => (i % 200 === 7 ? code : ordinary(i)));

  test.each([
    [997, "x"],
    [9999999, "log(x)"],
    [-9, "x / 1000"],
    [999.99, "x > 30"],
  ])("%d in %s is named, with its count and its keys", async (code, covariate) => {
    const said = await warningsOf(tobit({ file: coded(code) }, [covariate]));
    expect(said).toContain(`column "x" has ${code} in 4 rows (rows 8, 208, 408, 608)`);
    expect(said).toContain(`columns.x.missing: [${code}]`);
  });

  test.each([
    ["if(x == 997, 40, x)", {}],
    ["if(x < 900, x, 0)", {}],
    ["x == 20", {}],
    ["x", { real: [997] }],
    ["x", { missing: [997] }],
  ])("%s with %j is left alone", async (covariate, rule) => {
    expect(await warningsOf(tobit({ file: coded(997), schema: { columns: { x: rule } } }, [covariate]))).toBe("");
  });

  test.each([
    ["a top code near the rest", 99, (i) => 10 + (i % 75)],
    ["a scale around 0", -3, (i) => (i % 7) - 3],
    ["years from an event", -9, (i) => (i % 40) - 9],
    ["a loss among losses", -9, (i) => 13 * i - 500],
  ])("%s is no code", async (_, code, ordinary) => {
    expect(await warningsOf(tobit({ file: coded(code, ordinary) }, ["x"]))).toBe("");
  });

  test("no column of the PSID has one", async () => {
    const columns = HEADER.split(",");
    expect(await warningsOf(tobit({ file: PSID }, columns))).toBe("");
  });
});

describe("identifiers and categories", () => {
  test.each([[["1.1", "1.10", "2.1"]], [["1", "1.0", "2"]], [["aB", "Ab", "c"]], [["007", "7", "8"]]])(
    "clusters %j stay apart",
    async (ids) => {
      const spec = tobit({ file: psidWith((i) => ids[i % 3]), cluster: "psu" });
      const { sample } = await open({ ...spec, variables: { psu: "x" } });
      expect(new Set(sample.clusters).size).toBe(3);
    },
  );

  test("an id that merges nothing is still a number", async () => {
    const file = psidWith((i) => ["1.50", "2.50", "3.50"][i % 3]);
    expect((await open(tobit({ file, cluster: "x", where: "x > 2" }))).counts.used).toBe(502);
  });

  test("a repeated id is named, unless it is the cluster too", async () => {
    const file = psidWith((i) => `P${i === 9 ? 4 : i}`);
    expect(await warningsOf(tobit({ file, id: "x" }))).toMatch(/1 id stands .*: P4 \(rows 5, 10\)/);
    expect(await warningsOf(tobit({ file, id: "x", cluster: "x" }))).toBe("");
  });

  test("spellings of a category are one, unless the column is declared text", async () => {
    const data = { file: psidWith((i) => ["Female", "female", "FEMALE ", "male"][i % 4]), where: 'x == "female"' };
    const { counts, survey } = await open(tobit(data));
    expect(counts.used).toBe(753 - 188);
    expect(survey.notes.join()).toContain('"female" is "Female"');
    expect((await open(tobit({ ...data, schema: { columns: { x: { type: "text" } } } }))).counts.used).toBe(188);
  });

  test("new data may lack a category of the fit, but not one that only a reform names", async () => {
    const utility = 'c * log(consumption) + l * (1 + (x == "west")) * wife.hours / 1000';
    const fit = await estimate(jobChoice({ data: { file: psidWith((i) => (i % 2 ? "west" : "east")) }, utility }));
    const options = { reform: { rules: { tax: "0.1 * earnings" } }, intervals: 0, draws: 2, threads: 1 };
    const data = psidWith(() => "east");
    const result = await simulate(fit, { ...options, data });
    expect(result.warnings.join()).toMatch(/has "west" in column "x"/);
    expect(result.baseline.hours).toEqual((await simulate(await estimate(jobChoice()), options)).baseline.hours);
    await expect(simulate(fit, { ...options, data, reform: { rules: { tax: 'x == "est"' } } })).rejects.toThrow(
      'no value "est"',
    );
  });
});

describe("non-labor income", () => {
  const weekly = { wife: { hours: "hours / 52", wage: "wage", offers: { points: [10, 20, 40] } } };
  test.each([
    ["hhours * hwage / 1000", /1000 \/ 52 for a year's income in thousands/],
    ["min(16, ceil(fincome / 3000))", /whole numbers from 1 to 16.*bracket/],
    ["hhours * hwage / 52", /^$/],
    ["(age > 45) * hwage", /^$/],
  ])("%s beside weekly earnings", async (nonlabor_income, warning) => {
    const spec = jobChoice({ data: { file: PSID, where: "hours > 0" }, workers: weekly, nonlabor_income });
    expect(await warningsOf(spec)).toMatch(warning);
  });
});

describe("tax rules", () => {
  const crossing = (from) => ({
    parameters: { from },
    rules: {
      income_tax: "schedule([[0, 0.1], [from + 1000 * oldkids, 0.2], [20000, 0.4]], earnings)",
      tax: "income_tax",
    },
  });

  test("thresholds that cross for some households are refused, in a baseline and in a reform", async () => {
    const named = /the table in "income_tax" cross in row \d+ of/;
    await expect(open(jobChoice({ tax_system: crossing(13000) }))).rejects.toThrow(named);
    const fit = await estimate(jobChoice({ tax_system: crossing(12000) }));
    await expect(simulate(fit, { reform: crossing(13000), intervals: 0, threads: 1 })).rejects.toThrow(named);
  });

  test("parameters may be in quotes, or have a typographic minus", () => {
    const { parameters } = loadTaxSystem({
      parameters: { a: "−5", b: [["0", "0.1"]] },
      rules: { tax: "schedule(b, 1) + a" },
    });
    expect([...parameters.values()].map(({ value }) => value)).toEqual([-5, [[0, 0.1]]]);
    for (const a of ["1,000", "1000–2000", "25%", ""])
      expect(() => loadTaxSystem({ parameters: { a }, rules: { tax: "a" } })).toThrow('"a" must be a number');
  });

  test.each([
    ["100 * floor((earnings + nonlabor_income) / 500)", 0],
    ["50 * ceil(max(0, earnings - 4000) / 1000)", 0],
    ["70 * round((6000 - earnings) / 800) + 9 * floor(wife.hours / 520)", 0],
    ["if(earnings <= 8000, -500, 0)", 0],
    ["0.3 * round(earnings)", 1],
  ])("the budget line under %s is the kernel's, to within %d", async (tax, error) => {
    const study = await open(jobChoice({ data: { file: PSID, where: "age == 40" }, tax_system: { rules: { tax } } }));
    const budget = study.model.surveyed(study.sample);
    const schedules = taxSchedules(budget, { maxHours: 4000 });
    expect(Math.max(...schedules.errors)).toBe(error);
    const hours = Float64Array.from({ length: 401 }, (_, k) => 10 * k);
    for (let i = 0; i < study.sample.households; i++) {
      const { netTax, earnings } = incomesAt(budget, {
        from: i,
        households: 1,
        starts: Int32Array.of(0, 401),
        hours: [hours],
      });
      const gaps = netTax.map((exact, j) => Math.abs(netTaxAt(schedules, i, earnings[j]) - exact));
      expect(Math.max(...gaps)).toBeLessThanOrEqual(error + 1e-9);
    }
  });
});
